package dev.organic.reaction.internal.check;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.annotation.AnnotatedGenericBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.SimpleBeanDefinitionRegistry;
import org.springframework.context.annotation.AnnotationBeanNameGenerator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.MethodMetadata;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.stereotype.Component;

/**
 * Finds the beans that the application declares and this context does not have, as under
 * another profile. Settings for one are no mistake. It reads the application's packages,
 * so ask only when a name is left to explain.
 */
public record DeclaredBeans(ConfigurableListableBeanFactory beans, PackageScan scan) {

	private static final String SEEN = "organicSeenClasses";

	/**
	 * Takes note of a class whose conditions Spring is about to test, wherever it comes
	 * from.
	 */
	public static void see(ConfigurableListableBeanFactory beans, AnnotationMetadata type) {
		if (!beans.containsSingleton(SEEN)) {
			beans.registerSingleton(SEEN, new Seen(new ConcurrentHashMap<>()));
		}
		seenBy(beans).put(type.getClassName(), type);
	}

	private static Map<String, AnnotationMetadata> seenBy(ConfigurableListableBeanFactory beans) {
		return (beans.getSingleton(SEEN) instanceof Seen seen) ? seen.classes() : Map.of();
	}

	public List<Absent> absent() {
		Map<String, AnnotationMetadata> seen = seenBy(beans);
		Map<String, AnnotationMetadata> classes = new TreeMap<>(seen);
		Stream
			.concat(Arrays.stream(beans.getBeanDefinitionNames())
				.map(beans::getBeanDefinition)
				.flatMap((each) -> (each instanceof AnnotatedBeanDefinition annotated)
						? Stream.of(annotated.getMetadata()) : Stream.empty())
				.filter((type) -> !type.getClassName().startsWith("org.springframework.")), scan.application())
			.forEach((type) -> classes.putIfAbsent(type.getClassName(), type));
		List<Absent> found = new ArrayList<>();
		for (AnnotationMetadata type : classes.values()) {
			if (type.isAnnotated(Component.class.getName()) && !type.isAnnotation()) {
				found.add(new Absent(
						AnnotationBeanNameGenerator.INSTANCE.generateBeanName(new AnnotatedGenericBeanDefinition(type),
								new SimpleBeanDefinitionRegistry()),
						type.getClassName(), seen.containsKey(type.getClassName())));
			}
			for (MethodMetadata method : type.getAnnotatedMethods(Bean.class.getName())) {
				String[] names = method.getAnnotations().get(Bean.class).getStringArray("name");
				found.add(new Absent((names.length > 0) ? names[0] : method.getMethodName(), method.getReturnTypeName(),
						method.isAnnotated(Conditional.class.getName())
								|| type.isAnnotated(Conditional.class.getName())));
			}
		}
		return found.stream().filter((bean) -> !beans.containsLocalBean(bean.name())).toList();
	}

	/**
	 * It reads the class's file, since the class may need a library that this profile
	 * lacks.
	 */
	public boolean isAnnotated(Absent bean, Class<? extends Annotation> annotation) {
		return scan.matching(bean.className().replace('.', '/') + ".class", new AnnotationTypeFilter(annotation))
			.findAny()
			.isPresent();
	}

	/** Returns its class, unless that cannot be loaded here. */
	public Stream<Class<?>> classOf(Absent bean) {
		return scan.load(bean.className());
	}

	/**
	 * A bean that is declared and not there.
	 *
	 * @param conditional whether a condition is known to be the reason
	 */
	public record Absent(String name, String className, boolean conditional) {
	}

	private record Seen(Map<String, AnnotationMetadata> classes) {
	}
}
