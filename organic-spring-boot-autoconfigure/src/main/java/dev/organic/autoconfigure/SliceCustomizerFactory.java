package dev.organic.autoconfigure;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.bean.override.BeanOverrideHandler;
import org.springframework.test.context.bean.override.BeanOverrideStrategy;

import dev.organic.plasma.Plasma;

/**
 * Gives a plasma to each test that switches auto-configuration off, as all of Boot's
 * slices do. Only Spring's test framework loads it.
 */
final class SliceCustomizerFactory implements ContextCustomizerFactory {

	private static final String OVERRIDE = "org.springframework.boot.test.autoconfigure.OverrideAutoConfiguration";

	@Override
	public @Nullable ContextCustomizer createContextCustomizer(Class<?> test,
			List<ContextConfigurationAttributes> attributes) {
		List<Class<?>> levels = Stream.<Class<?>>iterate(test, Objects::nonNull,
				(level) -> TestContextAnnotationUtils.searchEnclosingClass(level) ? level.getEnclosingClass() : null)
			.toList();
		boolean slice = levels.stream()
			.map((level) -> MergedAnnotations.from(level, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
				.get(OVERRIDE))
			.filter(MergedAnnotation::isPresent)
			.findFirst()
			.filter((override) -> !override.getBoolean("enabled"))
			.isPresent();
		return (slice && levels.stream().noneMatch(SliceCustomizerFactory::mocksThePlasma))
				? new WithPlasma(levels.stream().anyMatch(PlasmaUse::isInjectedInto)) : null;
	}

	/**
	 * A mock is to see only what the test's own beans do with it. Spring 7.0 has no other
	 * way to ask.
	 */
	@SuppressWarnings({ "deprecation", "removal" })
	private static boolean mocksThePlasma(Class<?> test) {
		return BeanOverrideHandler.forTestClass(test)
			.stream()
			.anyMatch((override) -> override.getBeanType().toClass() == Plasma.class
					&& override.getStrategy() == BeanOverrideStrategy.REPLACE_OR_CREATE);
	}

	/** A record, because it is part of the key under which contexts are cached. */
	private record WithPlasma(boolean testInjectsIt) implements ContextCustomizer {

		@Override
		public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration merged) {
			if (context.getBeanFactory() instanceof BeanDefinitionRegistry registry) {
				RootBeanDefinition imports = new RootBeanDefinition(Imports.class);
				imports.setAttribute(PlasmaUse.BY_THE_TEST, testInjectsIt);
				registry.registerBeanDefinition(Imports.class.getName(), imports);
			}
		}
	}

	/** So it is put in order with the slice's own auto-configuration. */
	@ImportAutoConfiguration({ OrganicSliceConfiguration.class, IdleSliceConfiguration.class })
	static final class Imports {

	}

}
