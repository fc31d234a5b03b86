package dev.organic.autoconfigure;

import java.lang.reflect.Executable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.ConfigurationCondition;
import org.springframework.core.type.AnnotatedTypeMetadata;

import dev.organic.cell.Cell;
import dev.organic.dna.Dna;
import dev.organic.dna.FromDna;
import dev.organic.gene.Genes;
import dev.organic.plasma.Plasma;

/** Matches in a slice that injects the plasma or DNA, or whose events go to reactions. */
final class PlasmaUse implements ConfigurationCondition {

	/** An attribute of a bean definition, which is true if the test class injects it. */
	static final String BY_THE_TEST = PlasmaUse.class.getName();

	private static final Set<Class<?>> BEANS = Set.of(Plasma.class, Dna.class, Genes.class, Cell.class);

	@Override
	public ConfigurationPhase getConfigurationPhase() {
		return ConfigurationPhase.REGISTER_BEAN;
	}

	@Override
	public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
		ConfigurableListableBeanFactory beans = Objects.requireNonNull(context.getBeanFactory());
		return "all"
			.equalsIgnoreCase(Binder.get(context.getEnvironment())
				.bind("organic.spring-events.by-class", String.class)
				.orElseGet(() -> ""))
				|| Arrays.stream(beans.getBeanDefinitionNames()).anyMatch((name) -> usesIt(name, beans));
	}

	private static boolean usesIt(String name, ConfigurableListableBeanFactory beans) {
		BeanDefinition definition = beans.getBeanDefinition(name);
		try {
			Class<?> type = definition.isAbstract() ? null : beans.getType(name, false);
			return Boolean.TRUE.equals(definition.getAttribute(BY_THE_TEST)) || (type != null && isInjectedInto(type));
		}
		catch (BeansException ex) {
			// Spring says what is wrong when it makes the bean.
			return false;
		}
	}

	/** Looks at constructors, and at the fields and methods that have an annotation. */
	static boolean isInjectedInto(Class<?> type) {
		try {
			return !type.getName().startsWith("org.springframework.") && Stream
				.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
				.anyMatch((level) -> Arrays.stream(level.getDeclaredConstructors()).anyMatch(PlasmaUse::takesIt)
						|| Arrays.stream(level.getDeclaredMethods())
							.anyMatch((method) -> method.getAnnotations().length > 0 && takesIt(method))
						|| Arrays.stream(level.getDeclaredFields())
							.anyMatch((field) -> field.getAnnotations().length > 0 && BEANS.contains(field.getType())));
		}
		catch (LinkageError ex) {
			// A signature names a class of an optional dependency that is absent.
			return false;
		}
	}

	private static boolean takesIt(Executable member) {
		return Arrays.stream(member.getParameters())
			.anyMatch((parameter) -> BEANS.contains(parameter.getType()) || parameter.isAnnotationPresent(FromDna.class)
					|| parameter.getType().isAnnotationPresent(FromDna.class));
	}

}
