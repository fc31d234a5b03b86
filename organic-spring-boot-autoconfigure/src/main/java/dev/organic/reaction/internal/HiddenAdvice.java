package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.config.TaskManagementConfigUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.HiddenTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;

/**
 * The advice on a deferred reaction that a {@link ProxiedMethod} cannot reach, since
 * AspectJ has woven it in or the proxy is opaque.
 */
final class HiddenAdvice {

	private final ProxiedMethod.Setting setting;

	private final boolean async;

	private final @Nullable HiddenTransaction transaction;

	HiddenAdvice(Object bean, Class<?> beanClass, Method invocable, ProxiedMethod.Setting setting) {
		Method method = AopUtils.getMostSpecificMethod(invocable, beanClass);
		BeanFactory beans = setting.beans();
		boolean opaque = AopUtils.isAopProxy(bean) && !(bean instanceof Advised);
		this.setting = setting;
		this.async = (opaque || beans.containsBean(TaskManagementConfigUtils.ASYNC_EXECUTION_ASPECT_BEAN_NAME))
				&& (AnnotatedElementUtils.hasAnnotation(method, Async.class)
						|| AnnotatedElementUtils.hasAnnotation(beanClass, Async.class));
		this.transaction = Transactions.SUPPORTED ? HiddenTransaction.of(method, beanClass, beans, opaque) : null;
	}

	/** Tells of what takes a call out of its delivery's hands. */
	void check() {
		if (async && setting.delivery() != Delivery.AFTER_COMMIT) {
			report(new WiringException("Reaction " + setting.id() + " is " + setting.delivery()
					+ " and has @Async, woven in or behind an opaque proxy, so the delivery would not see it end or fail.",
					"Remove @Async: the call is asynchronous without it."));
		}
		if (transaction != null && setting.delivery() == Delivery.DURABLE) {
			report(transaction.faultIfDurable(setting.id()));
		}
	}

	private void report(@Nullable WiringException fault) {
		if (fault != null) {
			setting.beans().getBean(ParameterChecks.class).report(fault);
		}
	}

	/** The transaction that this advice declares, or else the given one. */
	Supplier<DeclaredTransaction> transactionOr(Supplier<DeclaredTransaction> visible) {
		HiddenTransaction hidden = transaction;
		return (hidden != null) ? SingletonSupplier.of(() -> hidden.declared(setting.delivery() == Delivery.DURABLE))
				: visible;
	}

}
