package dev.organic.cell.internal;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.validation.BindValidationException;
import org.springframework.boot.context.properties.bind.validation.ValidationBindHandler;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.validation.MessageInterpolatorFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.validation.FieldError;
import org.springframework.validation.Validator;
import org.springframework.validation.beanvalidation.OptionalValidatorFactoryBean;

import dev.organic.dna.Dna;
import dev.organic.dna.FromDna;
import dev.organic.dna.internal.DnaBinding;
import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participant;

/**
 * Gives an organelle's constructor its own DNA, and a plasma that emits in its name. Each
 * such argument is an inner bean that this class makes, so the organelle stays an
 * ordinary bean definition.
 */
public final class DnaArguments {

	public static final String BEAN_NAME = "organicDnaArguments";

	/** The plasma of the branch that this thread is building. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable Plasma> held = new ThreadLocal<>();

	private final Placements placements;

	private final ConfigurableListableBeanFactory beans;

	public DnaArguments(Placements placements, ConfigurableListableBeanFactory beans) {
		this.placements = placements;
		this.beans = beans;
	}

	static void wire(DefaultListableBeanFactory beans, String name) {
		String target = beans.containsBeanDefinition(ScopedProxyUtils.getTargetBeanName(name))
				? ScopedProxyUtils.getTargetBeanName(name) : name;
		Executable creator = creator(beans, target);
		Parameter[] parameters = (creator != null) ? creator.getParameters() : new Parameter[0];
		for (int i = 0; i < parameters.length; i++) {
			if (takesDna(parameters[i])
					|| (parameters[i].getType() == Plasma.class && parameters[i].getAnnotations().length == 0)) {
				RootBeanDefinition argument = new RootBeanDefinition();
				argument.setFactoryBeanName(BEAN_NAME);
				argument.setUniqueFactoryMethodName("argument");
				argument.setSynthetic(true);
				argument.getConstructorArgumentValues().addIndexedArgumentValue(0, name);
				argument.getConstructorArgumentValues().addIndexedArgumentValue(1, parameters[i].getType().getName());
				beans.getBeanDefinition(target).getConstructorArgumentValues().addIndexedArgumentValue(i, argument);
			}
		}

	}

	private static @Nullable Executable creator(DefaultListableBeanFactory beans, String name) {
		Class<?> type = beans.getType(name, false);
		RootBeanDefinition definition = (RootBeanDefinition) beans.getMergedBeanDefinition(name);
		if (type == null || definition.getInstanceSupplier() != null) {
			return null;
		}
		if (definition.getFactoryMethodName() != null) {
			return definition.getResolvedFactoryMethod();
		}
		List<Constructor<?>> constructors = Arrays.stream(ClassUtils.getUserClass(type).getDeclaredConstructors())
			.filter((candidate) -> !candidate.isSynthetic())
			.toList();
		List<Constructor<?>> chosen = (constructors.size() == 1) ? constructors
				: constructors.stream()
					.filter((candidate) -> AnnotatedElementUtils.hasAnnotation(candidate, Autowired.class))
					.toList();
		if (chosen.size() != 1 && constructors.stream()
			.flatMap((candidate) -> Arrays.stream(candidate.getParameters()))
			.anyMatch(DnaArguments::takesDna)) {
			throw new WiringException(
					"Organelle " + name + " has several constructors, so it is unclear which one gets its DNA.",
					"Mark one with @Autowired.");
		}
		return (chosen.size() == 1) ? chosen.get(0) : null;
	}

	static boolean takesDna(Parameter parameter) {
		return parameter.getType() == Dna.class || parameter.isAnnotationPresent(FromDna.class)
				|| AnnotatedElementUtils.hasAnnotation(parameter.getType(), FromDna.class);
	}

	void using(Plasma plasma, Runnable building) {
		Plasma outer = held.get();
		held.set(plasma);
		try {
			building.run();
		}
		finally {
			held.set(outer);
		}
	}

	/**
	 * Makes one argument. Bean definitions call this by name, and name the class as text,
	 * since code that is generated ahead of time could not refer to a package-private
	 * one.
	 */
	public Object argument(String beanName, String className) {
		Class<?> type = ClassUtils.resolveClassName(className, beans.getBeanClassLoader());
		if (type == Plasma.class) {
			Plasma given = held.get();
			PlasmaParts parts = PlasmaParts.of((given != null) ? given : beans.getBean(Plasma.class));
			return parts
				.viewFor(parts.monitor().participants().named(Participant.Kind.ORGANELLE, placements.nameOf(beanName)));
		}
		DnaTree dna = placements.dnaOf(beanName);
		if (type == Dna.class) {
			return dna;
		}
		try {
			return DnaBinding.bindOrCreate(dna, type, new ValidationBindHandler(validators(type)));
		}
		catch (BindException ex) {
			throw new WiringException("DNA entry " + dna.path() + dna.node().where() + " does not fit "
					+ type.getSimpleName() + ": " + faults(ex) + ".", "Correct the DNA of " + beanName + ".", ex);
		}
	}

	private Validator[] validators(Class<?> type) {
		List<Validator> validators = new ArrayList<>();
		if (ClassUtils.isPresent("jakarta.validation.Validator", getClass().getClassLoader())) {
			OptionalValidatorFactoryBean constraints = new OptionalValidatorFactoryBean();
			constraints.setMessageInterpolator(new MessageInterpolatorFactory().getObject());
			constraints.afterPropertiesSet();
			validators.add(constraints);
		}
		validators.add(Validator.forInstanceOf(Validator.class, (self, errors) -> {
			if (type.isInstance(self) && self.supports(type)) {
				self.validate(self, errors);
			}
		}));
		return validators.toArray(Validator[]::new);
	}

	private static String faults(BindException failure) {
		if (failure.getCause() instanceof BindValidationException invalid) {
			return invalid.getValidationErrors()
				.getAllErrors()
				.stream()
				.map((error) -> ((error instanceof FieldError field)
						? field.getField() + DnaNode.where(Origin.from(error)) + " " : "") + error.getDefaultMessage())
				.sorted()
				.collect(Collectors.joining("; "));
		}
		ConfigurationProperty property = failure.getProperty();
		return failure.getName() + ((property != null) ? DnaNode.where(property.getOrigin()) : "") + ": "
				+ NestedExceptionUtils.getMostSpecificCause(failure).getMessage();
	}

}
