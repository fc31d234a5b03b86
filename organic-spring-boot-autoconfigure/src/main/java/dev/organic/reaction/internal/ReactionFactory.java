package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.OrderUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.config.TaskManagementConfigUtils;

import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** Checks the reaction methods of a bean, and prepares them for subscription. */
record ReactionFactory(ConfigurableListableBeanFactory beans, ReactionPatterns patterns, ChemicalJson json,
		List<ContextParameter> contexts, ApplicationEventPublisher events) {

	List<BeanReaction> prepare(String beanName, Object bean, Class<?> beanClass, List<ReactionMethod> methods) {
		int beanOrder = (bean instanceof Ordered ordered) ? ordered.getOrder() : orderOf(beanName, beanClass);
		int position = patterns.placements().positionOf(beanName);
		ResolvableType beanType = typeOf(beanName, beanClass);
		List<BeanReaction> reactions = new ArrayList<>(methods.size());
		for (ReactionMethod method : methods) {
			Reaction annotation = method.annotation();
			String id = annotation.id().isEmpty() ? beanName + "#" + method.name() : DeliveryAttributes
				.resolve(annotation.id(), patterns.environment(), beanName + "#" + method.name());
			MethodLinker invocable = method.on(bean, beanClass, id);
			ReactionSignature signature = new ReactionSignature(method.method(), beanType,
					patterns.of(method.annotation(), beanName, id), json, contexts, id);
			ProxiedMethod proxied = proxied(bean, beanClass, invocable.method(), annotation.delivery(), id);
			ReactionCall call = new MethodCall(bean, (proxied != null) ? invocable.through(proxied) : invocable,
					signature);
			reactions.add(new BeanReaction(id, beanName, method, Objects.requireNonNullElse(method.order(), beanOrder),
					position, signature, DeliveryAttributes.of(annotation, signature, patterns.environment(), id),
					method.method().getReturnType().getName().startsWith("reactor.core.publisher.")
							? ReactiveAnswers.of(call) : call,
					(annotation.delivery() == Delivery.ASYNC) ? () -> DeclaredTransaction.NONE
							: (proxied != null) ? proxied::transaction : () -> DeclaredTransaction.DEFAULT));
		}
		return reactions;
	}

	/** Returns null where the method is called on the bean as it is. */
	private @Nullable ProxiedMethod proxied(Object bean, Class<?> beanClass, Method method, Delivery delivery,
			String id) {
		if (delivery == Delivery.INLINE) {
			return null;
		}
		boolean hidden = beans.containsBean(TaskManagementConfigUtils.ASYNC_EXECUTION_ASPECT_BEAN_NAME)
				|| (AopUtils.isAopProxy(bean) && !(bean instanceof Advised));
		if (hidden && delivery != Delivery.AFTER_COMMIT
				&& (AnnotatedElementUtils.hasAnnotation(AopUtils.getMostSpecificMethod(method, beanClass), Async.class)
						|| AnnotatedElementUtils.hasAnnotation(beanClass, Async.class))) {
			beans.getBean(ParameterChecks.class)
				.report(new WiringException("Reaction " + id + " is " + delivery
						+ " and has @Async, woven in or behind an opaque proxy, so the delivery would not see it end or fail.",
						"Remove @Async: the call is asynchronous without it."));
		}
		return (bean instanceof Advised proxy)
				? new ProxiedMethod(proxy, method, new ProxiedMethod.Setting(id, delivery, beans, events)) : null;
	}

	/**
	 * A generic class gets its type arguments from the {@code @Bean} method that declares
	 * it.
	 */
	private ResolvableType typeOf(String beanName, Class<?> beanClass) {
		if (beanClass.getTypeParameters().length > 0 && beans.containsBeanDefinition(beanName)) {
			ResolvableType declared = beans.getMergedBeanDefinition(beanName).getResolvableType();
			if (declared.toClass() == beanClass) {
				return declared;
			}
		}
		return ResolvableType.forClass(beanClass);
	}

	private int orderOf(String beanName, Class<?> beanClass) {
		Method factory = (beans.containsBeanDefinition(beanName)
				&& beans.getMergedBeanDefinition(beanName) instanceof RootBeanDefinition definition)
						? definition.getResolvedFactoryMethod() : null;
		Integer order = (factory != null) ? OrderUtils.getOrder(factory) : null;
		return (order != null) ? order : OrderUtils.getOrder(beanClass, Ordered.LOWEST_PRECEDENCE);
	}

}
