package dev.organic.test;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import org.springframework.beans.factory.annotation.AnnotatedGenericBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.test.context.SpringBootTestContextBootstrapper;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.context.annotation.AnnotationBeanNameGenerator;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

import dev.organic.cell.internal.CellSlice;
import dev.organic.delivery.internal.InlineDurableDelivery;

/**
 * Starts an {@link OrganicTest} without the application's own configuration class, so
 * that nothing is scanned.
 */
final class SliceBootstrapper extends SpringBootTestContextBootstrapper {

	private static OrganicTest annotation(Class<?> testClass) {
		return Objects.requireNonNull(TestContextAnnotationUtils.findMergedAnnotation(testClass, OrganicTest.class));
	}

	@Override
	protected String[] getProperties(Class<?> testClass) {
		return Stream
			.concat(Stream.of("organic.store.persist=", "organic.genes.persist=false", "spring.main.banner-mode=off"),
					Arrays.stream(annotation(testClass).properties()))
			.toArray(String[]::new);
	}

	@Override
	protected Class<?>[] getOrFindConfigurationClasses(MergedContextConfiguration merged) {
		return Stream.concat(Arrays.stream(merged.getClasses()), Stream.of(InlineDurableDelivery.class))
			.toArray(Class<?>[]::new);
	}

	@Override
	protected List<ContextCustomizerFactory> getContextCustomizerFactories() {
		List<ContextCustomizerFactory> factories = new ArrayList<>(super.getContextCustomizerFactories());
		factories.add((testClass, attributes) -> new Organelles(List.of(annotation(testClass).value())));
		return factories;
	}

	/** A record, because it is part of the key under which contexts are cached. */
	private record Organelles(List<Class<?>> classes) implements ContextCustomizer {

		@Override
		public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration merged) {
			BeanDefinitionRegistry registry = (BeanDefinitionRegistry) context.getBeanFactory();
			Map<String, Class<?>> beans = new LinkedHashMap<>();
			classes.forEach((type) -> beans.put(AnnotationBeanNameGenerator.INSTANCE
				.generateBeanName(new AnnotatedGenericBeanDefinition(type), registry), type));
			AnnotatedBeanDefinitionReader reader = new AnnotatedBeanDefinitionReader(registry,
					context.getEnvironment());
			beans.forEach((name, type) -> reader.registerBean(type, name));
			context.getBeanFactory().registerSingleton(CellSlice.BEAN_NAME, new CellSlice(beans));
		}

	}

}
