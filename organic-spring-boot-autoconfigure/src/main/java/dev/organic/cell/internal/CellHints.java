package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.annotation.ReflectiveRuntimeHintsRegistrar;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.BindableRuntimeHintsRegistrar;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;

import dev.organic.chemical.ChemicalType;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaReader;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;

/**
 * Tells a native image of what the cell reaches by reflection, beyond the beans that it
 * has at start-up.
 */
public final class CellHints implements BeanFactoryInitializationAotProcessor {

	@Override
	public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
			ConfigurableListableBeanFactory beans) {
		if (!beans.containsBeanDefinition(DnaArguments.BEAN_NAME)) {
			return null;
		}
		Placements placements = new Placements(DnaReader.read(beans.getBean(ConfigurableEnvironment.class)));
		ClassLoader loader = Objects.requireNonNull(beans.getBeanClassLoader());
		Set<Class<?>> organelles = new LinkedHashSet<>();
		Stream.concat(placements.entries().stream().filter(Placement::isEnabled), placements.onDemand().stream())
			.map(Placement::source)
			.filter(Objects::nonNull)
			.map(String::strip)
			.filter((source) -> ClassUtils.isPresent(source, loader))
			.forEach((source) -> organelles.add(ClassUtils.resolveClassName(source, loader)));
		Nucleus.declaredOrganelles((DefaultListableBeanFactory) beans)
			.stream()
			.map((name) -> beans.getType(name, false))
			.filter(Objects::nonNull)
			.forEach(organelles::add);
		List<String> packages = AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.of();
		return (generation, code) -> {
			RuntimeHints hints = generation.getRuntimeHints();
			hints.resources()
				.registerPattern("dev/organic/actuate/microscope/*")
				.registerPattern("dev/organic/outbox/schema/**")
				.registerPattern("dev/organic/web/*.json");
			hints.reflection().registerType(DnaArguments.class, MemberCategory.INVOKE_PUBLIC_METHODS);
			organelles.forEach((type) -> register(hints, type));
			packages.stream()
				.flatMap((name) -> chemicals(name, loader))
				.forEach((type) -> new BindingReflectionHintsRegistrar().registerReflectionHints(hints.reflection(),
						type));
		};
	}

	private static void register(RuntimeHints hints, Class<?> organelle) {
		hints.reflection().registerType(organelle, MemberCategory.INVOKE_DECLARED_CONSTRUCTORS);
		new ReflectiveRuntimeHintsRegistrar().registerRuntimeHints(hints, organelle);
		Arrays.stream(organelle.getDeclaredConstructors())
			.flatMap((constructor) -> Arrays.stream(constructor.getParameters()))
			.filter((parameter) -> parameter.getType() != Dna.class && DnaArguments.takesDna(parameter))
			.forEach((parameter) -> BindableRuntimeHintsRegistrar.forTypes(parameter.getType()).registerHints(hints));
	}

	/**
	 * A chemical that is only emitted, or only matched by its fields, is in no reaction's
	 * signature.
	 */
	private static Stream<Class<?>> chemicals(String basePackage, ClassLoader loader) {
		ClassPathScanningCandidateComponentProvider scanner = new ClassPathScanningCandidateComponentProvider(false);
		scanner.setResourceLoader(new DefaultResourceLoader(loader));
		scanner.addIncludeFilter(new AnnotationTypeFilter(ChemicalType.class));
		return scanner.findCandidateComponents(basePackage)
			.stream()
			.map((found) -> ClassUtils.resolveClassName(Objects.requireNonNull(found.getBeanClassName()), loader));
	}

}
