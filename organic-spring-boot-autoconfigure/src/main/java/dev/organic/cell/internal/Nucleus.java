package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aot.AotDetector;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.annotation.AnnotatedElementUtils;

import dev.organic.cell.Organelle;
import dev.organic.dna.internal.DnaReader;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.internal.check.DeclaredBeans;
import dev.organic.reaction.internal.check.PackageScan;

/**
 * Builds the cell from DNA, as bean definitions. Spring makes singletons in the order of
 * their definitions, so the nucleus registers them in the order written. A
 * {@code dependsOn} chain would give that order too, but would be a cycle as soon as an
 * organelle injects a later one.
 */
public final class Nucleus implements BeanDefinitionRegistryPostProcessor, ApplicationContextAware {

	private @Nullable ConfigurableApplicationContext application;

	@Override
	public void setApplicationContext(ApplicationContext context) {
		this.application = (ConfigurableApplicationContext) context;
	}

	@Override
	public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
		if (AotDetector.useGeneratedArtifacts()) {
			// Its definitions were made at build time, and are among the generated ones.
			return;
		}
		DefaultListableBeanFactory beans = (registry instanceof GenericApplicationContext context)
				? context.getDefaultListableBeanFactory() : (DefaultListableBeanFactory) registry;
		Placements placements = new Placements(DnaReader.read(Objects.requireNonNull(application).getEnvironment()));
		boolean slice = beans.containsSingleton(CellSlice.BEAN_NAME);
		Set<String> declared = declaredOrganelles(beans);
		Optional<ParentCell> parent = ParentCell.sharedBy(beans);
		List<Placement> entries = placements.entries()
			.stream()
			.filter((entry) -> !slice || !CellSlice.beansOf(entry, declared, beans).isEmpty())
			.filter((entry) -> parent.filter((above) -> above.runs(entry)).isEmpty())
			.toList();
		refuseNamesakes(entries);
		if (slice) {
			entries.forEach((entry) -> declared.addAll(CellSlice.beansOf(entry, declared, beans)));
		}
		EntryTargets targets = new EntryTargets(beans, declared,
				new DeclaredBeans(beans, new PackageScan(beans, application)));
		Set<String> unclaimed = new LinkedHashSet<>(declared);
		IdentityHashMap<Placement, String> configured = new IdentityHashMap<>();
		for (Placement entry : entries) {
			if (entry.source() == null) {
				String name = targets.of(entry);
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

	/**
	 * Refuses a placeholder with no value, unless it is in an entry that has no bean in
	 * this context, or the context is a slice.
	 */
	public static DnaTree requireResolved(DnaTree dna, ConfigurableListableBeanFactory beans) {
		if (!beans.containsSingleton(CellSlice.BEAN_NAME)) {
			dna.requireResolved((entry) -> entry.source() == null
					&& Arrays.stream(beans.getBeanDefinitionNames()).noneMatch(entry::resembles));
		}
		return dna;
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
		else if (entry.source() != null) {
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
