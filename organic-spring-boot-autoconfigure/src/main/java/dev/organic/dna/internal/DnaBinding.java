package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.PropertyEditorRegistry;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.ConfigurationPropertiesBinding;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.boot.origin.SystemEnvironmentOrigin;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.convert.ConversionService;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

import dev.organic.chemical.ChemicalPattern;

/**
 * Binds a node to a class with Boot's binder, after references and overrides have been
 * settled.
 */
public final class DnaBinding {

	private DnaBinding() {
	}

	/** Binds a whole branch; a record's defaults apply even when the branch is empty. */
	public static <T> T bindOrCreate(DnaTree dna, Class<T> type, BindHandler handler) {
		Context context = dna.binding();
		String name = name(dna.path());
		return binder(dna.node(), name, context).bindOrCreate(ConfigurationPropertyName.adapt(name, '.'),
				Bindable.of(type), context.advice().apply(noting(dna.patternsRead(), handler)));
	}

	static <T> @Nullable T bind(DnaNode node, String path, Class<T> type, Context context, DnaPatterns read) {
		String name = name(path);
		return binder(node, name, context)
			.bind(ConfigurationPropertyName.adapt(name, '.'), Bindable.of(type),
					context.advice().apply(noting(read, BindHandler.DEFAULT)))
			.orElse(null);
	}

	private static BindHandler noting(DnaPatterns read, BindHandler handler) {
		return new AbstractBindHandler(handler) {
			@Override
			public @Nullable Object onSuccess(ConfigurationPropertyName name, Bindable<?> target, BindContext context,
					Object result) {
				ConfigurationProperty property = context.getConfigurationProperty();
				if (result instanceof ChemicalPattern pattern) {
					read.read("DNA key " + name.subName(2)
							+ DnaNode.where((property != null) ? property.getOrigin() : null), pattern);
				}
				return super.onSuccess(name, target, context, result);
			}
		};
	}

	private static String name(String path) {
		String name = "organic.dna";
		for (NameSegment segment : NameSegment.parse(path)) {
			name = join(name, segment.key());
		}
		return name;
	}

	private static Binder binder(DnaNode node, String name, Context context) {
		Map<String, Object> properties = new LinkedHashMap<>();
		flatten(node, name, properties);
		// A variable for a key that no file has cannot tell max.retries from max-retries.
		// Only the class can, so the binder sees it as a variable too.
		Map<String, Object> variables = new HashMap<>();
		properties.forEach((key, value) -> {
			if (value instanceof OriginTrackedValue tracked && tracked.getOrigin() instanceof SystemEnvironmentOrigin
					&& key.matches(".*\\.[a-z]+\\.[a-z]+")) {
				variables.put(key.replaceAll("[^A-Za-z0-9]+", "_").toUpperCase(Locale.ROOT), tracked.getValue());
			}
		});
		PropertySource<?> asVariables = new SystemEnvironmentPropertySource(
				StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME, variables);
		return new Binder(
				ConfigurationPropertySources
					.from(List.of(new OriginTrackedMapPropertySource("DNA", properties), asVariables)),
				null, context.conversion(), context.editors(), null, null);
	}

	private static void flatten(DnaNode node, String name, Map<String, Object> properties) {
		if (node instanceof DnaNode.Branch branch) {
			branch.children().forEach((key, child) -> flatten(child, join(name, key), properties));
		}
		else if (node instanceof DnaNode.Items list) {
			for (int i = 0; i < list.items().size(); i++) {
				flatten(list.items().get(i), name + "[" + i + "]", properties);
			}
			if (list.items().isEmpty()) {
				properties.put(name, "");
			}
		}
		else if (node instanceof DnaNode.Leaf leaf && leaf.value() != null) {
			properties.put(name, OriginTrackedValue.of(Objects.requireNonNull(leaf.forBinder()), leaf.origin()));
		}
	}

	/** Brackets keep the binder from stripping a key's punctuation. */
	private static String join(String name, String key) {
		return key.matches("[A-Za-z0-9][A-Za-z0-9_-]*") ? name + "." + key : name + "[" + key + "]";
	}

	/** What an application adds to binding. */
	public record Context(List<ConversionService> conversion, @Nullable Consumer<PropertyEditorRegistry> editors,
			UnaryOperator<BindHandler> advice) {

		static final Context PLAIN = new Context(List.of(), null, UnaryOperator.identity());

		/**
		 * Takes what {@code @ConfigurationProperties} would, on first use. A converter
		 * that reads DNA while it is made does so without the application's converters.
		 */
		public static Supplier<Context> of(ConfigurableListableBeanFactory beans) {
			AtomicReference<@Nullable Context> known = new AtomicReference<>();
			return () -> {
				Context context = known.get();
				if (context == null) {
					try {
						context = find(beans);
						known.set(context);
					}
					catch (BeanCreationException ex) {
						if (!ex.contains(BeanCurrentlyInCreationException.class)) {
							throw ex;
						}
					}
				}
				return (context != null) ? context : PLAIN;
			};
		}

		private static Context find(ConfigurableListableBeanFactory beans) {
			String own = ConfigurableApplicationContext.CONVERSION_SERVICE_BEAN_NAME;
			List<ConversionService> conversion = new ArrayList<>();
			ApplicationConversionService marked = new ApplicationConversionService();
			if (!ApplicationConversionService.addBeans(marked, beans, ConfigurationPropertiesBinding.VALUE).isEmpty()) {
				conversion.add(marked);
			}
			if (beans.containsBean(own) && beans.isTypeMatch(own, ConversionService.class)) {
				conversion.add(0, beans.getBean(own, ConversionService.class));
			}
			else if (beans.getConversionService() != null) {
				conversion.add(beans.getConversionService());
			}
			Function<BindHandler, BindHandler> advice = beans
				.getBeanProvider(ConfigurationPropertiesBindHandlerAdvisor.class)
				.orderedStream()
				.<Function<BindHandler, BindHandler>>map((advisor) -> advisor::apply)
				.reduce(Function.identity(), Function::andThen);
			return new Context(conversion, beans::copyRegisteredEditorsTo, advice::apply);
		}

	}

}
