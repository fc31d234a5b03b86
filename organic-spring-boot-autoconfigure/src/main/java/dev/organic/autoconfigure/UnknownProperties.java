package dev.organic.autoconfigure;

import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.apache.commons.logging.LogFactory;

import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;

/**
 * Reports the properties under {@code organic} that do not exist. It runs before any bean
 * is made, since a misspelt one may be why start-up fails later.
 */
final class UnknownProperties implements BeanFactoryPostProcessor {

	private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("organic");

	/** A variable with no more letters, such as ORGANIC_ENV, is near too much. */
	private static final int SHORT_WORD = 5;

	/** What stands below these is checked by those who read it. */
	private static final List<String> TREES = List.of("organic.dna", "organic.reactions");

	private static final List<Class<?>> SETTINGS = List.of(AsyncProperties.class, CellProperties.class,
			GeneProperties.class, JdbcProperties.class, OutboxProperties.class, PlasmaProperties.class,
			SpringEventsProperties.class, StoreProperties.class, TraceProperties.class);

	static final List<String> KNOWN = Stream
		.of(Stream.of("organic.enabled", "organic.metrics.enabled", "organic.observations.enabled"), TREES.stream(),
				SETTINGS.stream()
					.flatMap((type) -> namesIn(type, type.getAnnotation(ConfigurationProperties.class).value())))
		.flatMap((names) -> names)
		.toList();

	private static final List<ConfigurationPropertyName> NAMES = KNOWN.stream()
		.map(ConfigurationPropertyName::of)
		.toList();

	private static final List<ConfigurationPropertyName> TREE_NAMES = TREES.stream()
		.map(ConfigurationPropertyName::of)
		.toList();

	private final Environment environment;

	UnknownProperties(Environment environment) {
		this.environment = environment;
	}

	private static Stream<String> namesIn(Class<?> type, String prefix) {
		return Arrays.stream(type.getRecordComponents()).flatMap((RecordComponent component) -> {
			String name = prefix + "." + DataObjectPropertyName.toDashedForm(component.getName());
			return component.getType().isRecord() ? namesIn(component.getType(), name) : Stream.of(name);
		});
	}

	@Override
	public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
		Map<String, WiringException> faults = new LinkedHashMap<>();
		List<OwnPrefix> own = null;
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
			for (ConfigurationPropertyName name : unknownIn(source)) {
				own = (own != null) ? own : ownPrefixes(beans);
				if (own.stream().noneMatch((prefix) -> prefix.covers(name))) {
					addFault(name, source, faults);
				}
			}
		}
		if (!faults.isEmpty()) {
			WiringException.reportAll(List.copyOf(faults.values()),
					Binder.get(environment).bind("organic.cell.strict", Boolean.class).orElseGet(() -> false),
					LogFactory.getLog(OrganicAutoConfiguration.class));
		}
	}

	private static List<ConfigurationPropertyName> unknownIn(ConfigurationPropertySource source) {
		if (!(source instanceof IterableConfigurationPropertySource names)) {
			return List.of();
		}
		return names.stream()
			.filter((name) -> ROOT.isAncestorOf(name) && !exists(name, source))
			.filter((name) -> !isVariable(source) || isMeantForUs(name))
			.toList();
	}

	private static boolean exists(ConfigurationPropertyName name, ConfigurationPropertySource source) {
		if (TREE_NAMES.stream().anyMatch((tree) -> tree.isAncestorOf(name))) {
			return true;
		}
		// The elements of a list, and a section that YAML has left empty.
		int plain = (int) IntStream.range(0, name.getNumberOfElements())
			.takeWhile((i) -> !name.getElement(i, Form.UNIFORM).matches("\\d+"))
			.count();
		ConfigurationPropertyName whole = name.chop(plain);
		ConfigurationProperty property = source.getConfigurationProperty(name);
		boolean empty = property == null || property.getValue().toString().isBlank();
		return NAMES.stream()
			.anyMatch((known) -> known.equals(whole) || (empty && name.isAncestorOf(known))
					|| (isVariable(source) && variableOf(known).equals(variableOf(whole))));
	}

	/** A variable may spell {@code max-size} as {@code MAX_SIZE} too. */
	private static String variableOf(ConfigurationPropertyName name) {
		return name.toString().replace('-', '.');
	}

	private static boolean isVariable(ConfigurationPropertySource source) {
		return source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
	}

	/** Kubernetes sets {@code ORGANIC_PORT} and the like for a service of that name. */
	private static boolean isMeantForUs(ConfigurationPropertyName name) {
		String letters = RelaxedNames.uniform(name.toString());
		return !letters.matches(".*(servicehost|serviceport.*|port(\\d+(tcp|udp).*)?)")
				&& (letters.equals("organicstrict")
						|| (letters.matches(".*(plasma|membrane|genes).+") && !nearest(name.chop(2), TREES).isEmpty())
						|| (letters.length() > "organic".length() + SHORT_WORD && !nearest(name, KNOWN).isEmpty()));
	}

	private static boolean isInASection(ConfigurationPropertyName name) {
		return NAMES.stream().anyMatch((known) -> known.chop(2).equals(name.chop(2)));
	}

	/** An application may have properties of its own under the same word. */
	private static List<OwnPrefix> ownPrefixes(ConfigurableListableBeanFactory beans) {
		List<OwnPrefix> own = new ArrayList<>();
		for (String bean : beans.getBeanDefinitionNames()) {
			ConfigurationProperties properties = beans.findAnnotationOnBean(bean, ConfigurationProperties.class, false);
			if (properties != null) {
				own.add(new OwnPrefix(ConfigurationPropertyName.adapt(properties.prefix(), '.'),
						Objects.requireNonNullElse(beans.getType(bean, false), Object.class)));
			}
		}
		return own;
	}

	private static void addFault(ConfigurationPropertyName name, ConfigurationPropertySource source,
			Map<String, WiringException> faults) {
		ConfigurationProperty property = source.getConfigurationProperty(name);
		// All that stands below a misspelt tree is one fault.
		String tree = isInASection(name) ? "" : nearest(name.chop(2), TREES);
		String written = spell(tree.isEmpty() ? name : name.chop(2));
		faults.putIfAbsent(RelaxedNames.uniform(written),
				new WiringException(
						"The property " + Notation.oneLine(Outline.shorten(written, 200))
								+ DnaNode.where((property != null) ? property.getOrigin() : null) + " does not exist.",
						tree.isEmpty() ? advice(name) : tree));
	}

	private static String advice(ConfigurationPropertyName name) {
		String last = name.getLastElement(Form.UNIFORM);
		List<String> elsewhere = KNOWN.stream()
			.filter((known) -> ConfigurationPropertyName.of(known).getLastElement(Form.UNIFORM).equals(last))
			.toList();
		String nearest = nearest(name, KNOWN);
		if (!nearest.isEmpty() || elsewhere.size() == 1) {
			return nearest.isEmpty() ? "Did you mean " + elsewhere.get(0) + "?" : nearest;
		}
		List<String> choices = new ArrayList<>();
		for (ConfigurationPropertyName known : NAMES) {
			if (!isInASection(name) || known.chop(2).equals(name.chop(2))) {
				choices.add((isInASection(name) ? known : known.chop(2)).toString());
			}
		}
		return "Remove it, or use one of " + choices.stream().distinct().sorted().collect(Collectors.joining(", "))
				+ ".";
	}

	/** Compares what follows the first word, which all have in common. */
	private static String nearest(ConfigurationPropertyName name, List<String> known) {
		int start = "organic.".length();
		return RelaxedNames
			.suggestion(Outline.shorten(spell(name.subName(1)).toLowerCase(Locale.ROOT), 200),
					known.stream().map((each) -> each.substring(start)).toList())
			.replace("Did you mean ", "Did you mean organic.")
			.strip();
	}

	private static String spell(ConfigurationPropertyName name) {
		return IntStream.range(0, name.getNumberOfElements())
			.mapToObj((i) -> name.isNumericIndex(i) || isInBrackets(name, i)
					? "[" + name.getElement(i, Form.ORIGINAL) + "]"
					: ((i > 0) ? "." : "") + name.getElement(i, Form.ORIGINAL))
			.collect(Collectors.joining());
	}

	private static boolean isInBrackets(ConfigurationPropertyName name, int element) {
		return name.chop(element + 1).isLastElementIndexed();
	}

	/** The prefix of a {@code @ConfigurationProperties} class. */
	private record OwnPrefix(ConfigurationPropertyName prefix, Class<?> type) {

		/** Beside the library's names, only what the class has is the application's. */
		boolean covers(ConfigurationPropertyName name) {
			if (!prefix.isAncestorOf(name)) {
				return false;
			}
			String next = name.getElement(prefix.getNumberOfElements(), Form.UNIFORM);
			return (ROOT.isAncestorOf(prefix) && !isInASection(prefix))
					|| (!SETTINGS.contains(type) && Arrays.stream(BeanUtils.getPropertyDescriptors(type))
						.anyMatch((property) -> RelaxedNames.uniform(property.getName()).equals(next)));
		}

	}

}
