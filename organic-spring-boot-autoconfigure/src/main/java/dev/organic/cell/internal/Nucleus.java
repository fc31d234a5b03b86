package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aot.AotDetector;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.EnvironmentAware;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.organic.cell.Organelle;
import dev.organic.dna.internal.DnaReader;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;

/**
 * Builds the cell from DNA, as bean definitions. Spring makes singletons in the order of
 * their definitions, so the nucleus registers them in the order written. A
 * {@code dependsOn} chain would give that order too, but would be a cycle as soon as an
 * organelle injects a later one.
 */
public final class Nucleus implements BeanDefinitionRegistryPostProcessor, EnvironmentAware {

	private @Nullable ConfigurableEnvironment environment;

	@Override
	public void setEnvironment(Environment environment) {
		this.environment = (ConfigurableEnvironment) environment;
	}

	@Override
	public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
		if (AotDetector.useGeneratedArtifacts()) {
			// Its definitions were made at build time, and are among the generated ones.
			return;
		}
		DefaultListableBeanFactory beans = (registry instanceof GenericApplicationContext context)
				? context.getDefaultListableBeanFactory() : (DefaultListableBeanFactory) registry;
		Placements placements = new Placements(DnaReader.read(Objects.requireNonNull(environment)));
		CellSlice slice = (CellSlice) beans.getSingleton(CellSlice.BEAN_NAME);
		List<Placement> entries = placements.entries()
			.stream()
			.filter((entry) -> slice == null || slice.includes(entry))
			.toList();
		refuseNamesakes(entries);
		Set<String> declared = declaredOrganelles(beans);
		Set<String> unclaimed = new LinkedHashSet<>(declared);
		IdentityHashMap<Placement, String> configured = new IdentityHashMap<>();
		for (Placement entry : entries) {
			if (entry.source() == null) {
				String name = organelleNamedBy(entry, declared, beans);
				if (name != null) {
					configured.put(entry, name);
					unclaimed.remove(name);
				}
			}
		}
		for (Placement entry : Stream.concat(entries.stream(), placements.onDemand().stream()).toList()) {
			String source = entry.source();
			if (source != null) {
				// DNA takes over from component scanning, which would add one more,
				// unconfigured instance.
				List<String> replaced = unclaimed.stream()
					.filter((name) -> (entry.resembles(name) && Placements.BRANCHES.contains(entry.branch()))
							|| isScanned(beans, name, source))
					.toList();
				replaced.forEach(unclaimed::remove);
				replaced.forEach((name) -> remove(beans, name));
			}
		}
		for (Placement entry : entries) {
			build(entry, configured.get(entry), beans);
		}
		unclaimed.forEach((name) -> DnaArguments.wire(beans, name));
		beans.clearMetadataCache();
	}

	/** Tells the names of the organelles among the bean definitions. */
	static Predicate<String> organelles(ConfigurableListableBeanFactory beans) {
		Placements placements = beans.getBean(Placements.class);
		Set<String> names = new HashSet<>(declaredOrganelles((DefaultListableBeanFactory) beans));
		placements.entries()
			.stream()
			.filter((entry) -> entry.isEnabled() && entry.source() != null)
			.map(Placement::key)
			.forEach(names::add);
		return names::contains;
	}

	private static void build(Placement entry, @Nullable String declaredName, DefaultListableBeanFactory beans) {
		if (!entry.isEnabled()) {
			if (declaredName != null) {
				remove(beans, declaredName);
			}
		}
		else if (declaredName != null) {
			BeanDefinition definition = beans.getBeanDefinition(declaredName);
			beans.removeBeanDefinition(declaredName);
			definition.setLazyInit(false);
			beans.registerBeanDefinition(declaredName, definition);
			DnaArguments.wire(beans, declaredName);
		}
		else {
			SourceDefinitions.register(entry, beans);
		}
	}

	private static void refuseNamesakes(List<Placement> entries) {
		Map<String, Placement> byName = new HashMap<>();
		for (Placement entry : entries) {
			Placement other = entry.isEnabled() ? byName.put(RelaxedNames.uniform(entry.key()), entry) : null;
			if (other != null) {
				throw new WiringException(entry + " has the same name as " + other + ".",
						"Rename one: an organelle's name is its bean's name, in any letter case.");
			}
		}
	}

	static Set<String> declaredOrganelles(DefaultListableBeanFactory beans) {
		Set<String> organelles = new LinkedHashSet<>();
		if (beans.getSingleton(CellSlice.BEAN_NAME) instanceof CellSlice slice) {
			slice.beans().keySet().stream().filter(beans::containsBeanDefinition).forEach(organelles::add);
		}
		for (String name : beans.getBeanDefinitionNames()) {
			Class<?> type = beans.getBeanDefinition(name).isAbstract() ? null : typeOf(beans, name);
			if (type != null && AnnotatedElementUtils.hasAnnotation(type, Organelle.class)) {
				organelles
					.add(ScopedProxyUtils.isScopedTarget(name) ? ScopedProxyUtils.getOriginalBeanName(name) : name);
			}
		}
		return organelles;
	}

	private static @Nullable Class<?> typeOf(DefaultListableBeanFactory beans, String name) {
		try {
			return beans.getType(name, false);
		}
		catch (BeansException ex) {
			// Its class may still hold a placeholder. If it is really wrong, Spring says
			// so when it makes the bean.
			return null;
		}
	}

	private static @Nullable String organelleNamedBy(Placement entry, Set<String> organelles,
			DefaultListableBeanFactory beans) {
		List<String> named = organelles.stream().filter(entry::resembles).toList();
		if (named.size() > 1) {
			throw new WiringException(entry + " names several organelles: " + named + ".",
					"Give them distinct names, as in @Organelle(\"name\").");
		}
		List<String> names = named.isEmpty()
				? organelles.stream().map((name) -> StringUtils.capitalize(StringUtils.unqualify(name))).toList()
				: List.of();
		if (named.isEmpty() && !entry.isEnabled()) {
			// Not refused: the organelle may belong to a profile that is off.
			LogFactory.getLog(Organelle.class)
				.warn((entry + " is disabled and names no @Organelle, so it has no effect. "
						+ RelaxedNames.suggestion(entry.key(), names))
					.strip());
		}
		else if (named.isEmpty()) {
			String fault = entry + " has no source and names no @Organelle.";
			String namesake = Arrays.stream(beans.getBeanDefinitionNames())
				.filter(entry::resembles)
				.findFirst()
				.orElse(null);
			if (namesake != null) {
				throw new WiringException(fault, "Mark the class of the bean '" + namesake + "' with @Organelle.");
			}
			String misspelt = RelaxedNames.suggestion("source", entry.dna().asMap().keySet()).isEmpty() ? ""
					: "Check the spelling of 'source'. ";
			throw new WiringException(fault, RelaxedNames.suggestion(entry.key(), names) + misspelt
					+ "Correct the name, or add source: with the name of a class.");
		}
		return named.isEmpty() ? null : named.get(0);
	}

	private static boolean isScanned(DefaultListableBeanFactory beans, String name, String source) {
		BeanDefinition definition = beans.getBeanDefinition(name);
		String type = definition.getBeanClassName();
		return definition.getFactoryMethodName() == null && type != null && SourceDefinitions.names(source, type);
	}

	private static void remove(DefaultListableBeanFactory beans, String name) {
		beans.removeBeanDefinition(name);
		if (beans.containsBeanDefinition(ScopedProxyUtils.getTargetBeanName(name))) {
			beans.removeBeanDefinition(ScopedProxyUtils.getTargetBeanName(name));
		}
	}

}
