package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.OrderUtils;

import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/** Checks the reaction methods of a bean, and prepares them for subscription. */
record ReactionFactory(ConfigurableListableBeanFactory beans, ReactionPatterns patterns, ChemicalJson json,
		List<ContextParameter> contexts, RequestParameters requests, ApplicationEventPublisher events) {

	List<BeanReaction> prepare(String beanName, Object bean, Class<?> beanClass, List<ReactionMethod> methods) {
		int beanOrder = (bean instanceof Ordered ordered) ? ordered.getOrder() : orderOf(beanName, beanClass);
		int position = patterns.placements().positionOf(beanName);
		ResolvableType beanType = typeOf(beanName, beanClass);
		List<BeanReaction> reactions = new ArrayList<>(methods.size());
		for (ReactionMethod method : methods) {
			Reaction annotation = method.annotation();
			String id = method.idOn(beanName, patterns.environment());
			MethodLinker invocable = method.on(bean, beanClass, id);
			ReactionSignature signature = new ReactionSignature(method.method(), beanType,
					patterns.of(annotation.pattern(), beanName, id), json, contexts, requests, id);
			MethodInfo described = signature.describe(bean, annotation.delivery());
			ProxiedMethod.Setting setting = new ProxiedMethod.Setting(id, annotation.delivery(), beans, events);
			checkKotlin(method.method(), id);
			boolean suspends = KotlinMethods.suspends(method.method());
			ProxiedMethod proxied = ((annotation.delivery() != Delivery.INLINE || suspends)
					&& bean instanceof Advised proxy) ? new ProxiedMethod(proxy, invocable.method(), setting) : null;
			ReactionCall call = new MethodCall(described,
					suspends ? KotlinMethods.linker(invocable.method(), proxied, id)
							: (proxied != null) ? invocable.through(proxied) : invocable,
					signature);
			reactions.add(new BeanReaction(id, beanName, method, Objects.requireNonNullElse(method.order(), beanOrder),
					position, signature, described,
					DeliveryAttributes.of(annotation, signature, patterns.of(annotation.unless(), beanName, id),
							patterns.environment(), id),
					method.method().getReturnType().getName().startsWith("reactor.core.publisher.")
							? ReactiveAnswers.of(call, described)
							: KotlinMethods.answering(call, described, annotation.delivery()),
					transactionOf(bean, beanClass, invocable.method(), proxied, setting)));
		}
		return reactions;
	}

	private void checkKotlin(Method method, String id) {
		WiringException fault = KotlinMethods.faultOf(method, id);
		if (fault != null) {
			beans.getBean(ParameterChecks.class).report(fault);
		}

	}

	private static Supplier<DeclaredTransaction> transactionOf(Object bean, Class<?> beanClass, Method method,
			@Nullable ProxiedMethod proxied, ProxiedMethod.Setting setting) {
		if (setting.delivery() == Delivery.INLINE) {
			return () -> DeclaredTransaction.DEFAULT;
		}
		HiddenAdvice hidden = new HiddenAdvice(bean, beanClass, method, setting);
		hidden.check();
		return (setting.delivery() == Delivery.ASYNC) ? () -> DeclaredTransaction.NONE
				: hidden.transactionOr((proxied != null) ? proxied::transaction : () -> DeclaredTransaction.DEFAULT);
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
