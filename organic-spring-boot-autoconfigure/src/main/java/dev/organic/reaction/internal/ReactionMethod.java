package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;

/**
 * A method marked {@link Reaction}, as one class has it. Beans of that class share it.
 */
final class ReactionMethod {

	private final Method method;

	private final Reaction annotation;

	private final @Nullable DeliveryPolicy policy;

	private final String name;

	private final @Nullable Integer order;

	private final MethodLinker own;

	private ReactionMethod(Method method, MergedAnnotations annotations, boolean overloaded) {
		this.method = method;
		this.own = new MethodLinker(method);
		this.annotation = annotations.get(Reaction.class).synthesize();
		this.policy = annotations.get(DeliveryPolicy.class).synthesize(MergedAnnotation::isPresent).orElse(null);
		this.order = annotations.get(Order.class).getValue("value", Integer.class).orElse(null);
		this.name = method.getName() + (overloaded ? Arrays.stream(method.getParameterTypes())
			.map(Class::getSimpleName)
			.collect(Collectors.joining(",", "(", ")")) : "");
	}

	/**
	 * Finds the reactions of a class: each once, however it is inherited or overridden.
	 * @param strays gets the places that have a policy and no reaction
	 */
	static List<ReactionMethod> of(Class<?> type, Consumer<String> strays) {
		// Spring passes over its own classes in the same way when it looks for event
		// listeners.
		if ((type.getName().startsWith("org.springframework.")
				&& !AnnotatedElementUtils.isAnnotated(type, Component.class))
				|| !AnnotationUtils.isCandidateClass(type, Reaction.class)) {
			return List.of();
		}
		Map<Method, MergedAnnotations> found = MethodIntrospector.selectMethods(type,
				(MethodIntrospector.MetadataLookup<MergedAnnotations>) (method) -> {
					MergedAnnotations annotations = MergedAnnotations.from(method,
							MergedAnnotations.SearchStrategy.TYPE_HIERARCHY);
					boolean reacts = annotations.isPresent(Reaction.class);
					if (!reacts && annotations.isPresent(DeliveryPolicy.class)) {
						strays.accept(type.getName() + "#" + method.getName());
					}
					return reacts ? annotations : null;
				});
		if (found.isEmpty() && type.isAnnotationPresent(DeliveryPolicy.class)) {
			strays.accept(type.getName());
		}
		Map<String, Long> namesakes = found.keySet()
			.stream()
			.collect(Collectors.groupingBy(Method::getName, Collectors.counting()));
		return found.entrySet()
			.stream()
			.map((entry) -> new ReactionMethod(entry.getKey(), entry.getValue(),
					namesakes.getOrDefault(entry.getKey().getName(), 0L) > 1))
			.toList();
	}

	Method method() {
		return method;
	}

	Reaction annotation() {
		return annotation;
	}

	@Nullable DeliveryPolicy policy() {
		return policy;
	}

	/** The method's name, with its parameters if another reaction has that name too. */
	String name() {
		return name;
	}

	String idOn(String beanName, Environment environment) {
		String usual = beanName + "#" + name;
		return annotation.id().isEmpty() ? usual : DeliveryAttributes.resolve(annotation.id(), environment, usual);
	}

	@Nullable Integer order() {
		return order;
	}

	/**
	 * Returns what to call on a bean so that its advice applies, or refuses one that its
	 * proxy cannot reach.
	 */
	MethodLinker on(Object bean, Class<?> beanClass, String id) {
		int modifiers = method.getModifiers();
		if (Modifier.isStatic(modifiers)) {
			throw new WiringException("Reaction " + id + " is static, so it belongs to no bean.", "Remove 'static'.");
		}
		if (!method.getDeclaringClass().isInstance(bean) || Proxy.isProxyClass(bean.getClass())) {
			return new MethodLinker(throughInterface(bean, beanClass, id));
		}
		if (AopUtils.isCglibProxy(bean) && !isOverriddenBy(bean.getClass())) {
			String fault = Modifier.isPrivate(modifiers) ? "private"
					: Modifier.isFinal(modifiers) ? "final" : "package-private in another package";
			throw new WiringException(
					"Reaction " + id + " is " + fault + ", so the bean's proxy cannot pass the call on or advise it.",
					Modifier.isFinal(modifiers) && !Modifier.isPrivate(modifiers) ? "Remove 'final'."
							: "Make the method public or protected.");
		}
		return own;
	}

	private boolean isOverriddenBy(Class<?> proxy) {
		Method override = ReflectionUtils.findMethod(proxy, method.getName(), method.getParameterTypes());
		return override != null && override.getDeclaringClass() == proxy;
	}

	private Method throughInterface(Object bean, Class<?> beanClass, String id) {
		for (Class<?> exposed : ClassUtils.getAllInterfacesAsSet(bean)) {
			for (Method candidate : exposed.getMethods()) {
				if (candidate.getName().equals(method.getName())
						&& AopUtils.getMostSpecificMethod(candidate, beanClass).equals(method)) {
					return candidate;
				}
			}
		}
		throw new WiringException(
				"Reaction " + id
						+ " is missing from the bean's JDK proxy, which has only the methods of its interfaces.",
				"Declare the method in one of those interfaces, or proxy the class with spring.aop.proxy-target-class=true.");
	}

}
