package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;

import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AdvisedSupport;
import org.springframework.aop.framework.AopContext;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.ReflectiveMethodInvocation;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.JoiningInterceptor;
import dev.organic.delivery.internal.transaction.ProtectedMethods;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Calls a deferred reaction through one of Spring's proxies, with all its advice but that
 * which would take the call out of its delivery's hands. {@code @Async} would hide its
 * end and its failure, and {@code REQUIRES_NEW} would commit its writes apart from its
 * row. The proxy itself is not changed, so the application's own calls are advised as
 * ever.
 * <p>
 * A suspend function goes this way under any delivery, and runs to its end inside the
 * advice. Spring would hand blocking advice a {@code Mono} that has not begun, and so
 * commit a transaction before the function's first line.
 */
final class ProxiedMethod {

	private final Advised proxy;

	private final Method method;

	private final Setting setting;

	/** Made at the first call, since it asks for the transaction manager. */
	private final SingletonSupplier<Chain> chain = SingletonSupplier.of(this::chain);

	/** For the target, if that is a proxy too. A scope may replace it. */
	private volatile @Nullable ProxiedMethod inner;

	ProxiedMethod(Advised proxy, Method method, Setting setting) {
		this.proxy = proxy;
		this.method = method;
		this.setting = setting;
	}

	private Chain chain() {
		AdvisedSupport copy = new AdvisedSupport();
		copy.setPreFiltered(proxy.isPreFiltered());
		copy.addAdvisors(proxy.getAdvisors());
		Class<?> targetClass = proxy.getTargetSource().getTargetClass();
		List<Object> original = copy.getInterceptorsAndDynamicInterceptionAdvice(method, targetClass);
		if (setting.delivery() == Delivery.INLINE) {
			return new Chain(original, DeclaredTransaction.NONE);
		}
		if (setting.delivery() == Delivery.AFTER_COMMIT
				&& original.stream().anyMatch(AsyncExecutionInterceptor.class::isInstance)) {
			// Its emitter was never meant to wait for it.
			return new Chain(original, DeclaredTransaction.NONE);
		}
		List<Object> advice = new ArrayList<>();
		DeclaredTransaction declared = null;
		for (Object each : original) {
			JoiningInterceptor joining = (Transactions.SUPPORTED && setting.delivery() != Delivery.ASYNC)
					? JoiningInterceptor.inPlaceOf(each, method, userClass(), setting.beans(), setting.events()) : null;
			if (joining != null && declared == null && keepsItsOwn(joining, original.subList(0, advice.size()))) {
				declared = DeclaredTransaction.NONE;
				advice.add(each);
			}
			else if (joining != null && declared == null) {
				declared = joining.declared();
				advice.add(joining.differs() ? joining : each);
			}
			else {
				advice
					.add((each instanceof AsyncExecutionInterceptor) ? (MethodInterceptor) ProxiedMethod::await : each);
			}
		}
		return new Chain(advice, declared);
	}

	/** Whether a method with {@code REQUIRES_NEW} begins that transaction by itself. */
	private boolean keepsItsOwn(JoiningInterceptor joining, List<Object> before) {
		if (!joining.requiresNew() || setting.delivery() == Delivery.AFTER_COMMIT) {
			return joining.requiresNew();
		}
		boolean enclosed = before.stream().anyMatch(joining::isEnclosedBy);
		if (enclosed) {
			LogFactory.getLog(Reaction.class)
				.warn("Reaction " + setting.id()
						+ " has REQUIRES_NEW inside advice that retries, locks or may choose the database. "
						+ "So it keeps a transaction of its own, and its writes happen at least once. For exactly once, remove that advice or REQUIRES_NEW.");
		}
		return enclosed;
	}

	private Class<?> userClass() {
		return AopProxyUtils.ultimateTargetClass(proxy);
	}

	/**
	 * A delivery waits for a {@code CompletionStage} by itself, but for no other future.
	 */
	private static @Nullable Object await(MethodInvocation invocation) throws Throwable {
		Object result = invocation.proceed();
		try {
			return (result instanceof Future<?> future && !(result instanceof CompletionStage<?>)) ? future.get()
					: result;
		}
		catch (ExecutionException ex) {
			throw Objects.requireNonNullElse(ex.getCause(), ex);
		}
	}

	DeclaredTransaction transaction() {
		try {
			DeclaredTransaction declared = chain.obtain().transaction();
			return (declared != null) ? declared
					: Objects
						.requireNonNull((DeclaredTransaction) withTarget((target) -> (target instanceof Advised next)
								? inner(next).transaction() : DeclaredTransaction.DEFAULT));
		}
		catch (Throwable ex) {
			// The call will meet the same failure, where it is reported.
			return DeclaredTransaction.DEFAULT;
		}
	}

	@Nullable Object invoke(@Nullable Object[] arguments) throws Throwable {
		AtomicBoolean returned = new AtomicBoolean();
		boolean exposed = proxy.isExposeProxy();
		Object before = exposed ? ProtectedMethods.invoke(AopContext.class, "setCurrentProxy", proxy) : null;
		try {
			return withTarget((target) -> new Invocation(target, arguments, returned).proceed());
		}
		finally {
			returned.set(true);
			if (exposed) {
				ProtectedMethods.invoke(AopContext.class, "setCurrentProxy", new @Nullable Object[] { before });
			}
		}
	}

	private @Nullable Object withTarget(ReactionCall use) throws Throwable {
		TargetSource source = proxy.getTargetSource();
		Object target = Objects.requireNonNull(source.getTarget());
		try {
			return use.receive(target);
		}
		finally {
			source.releaseTarget(target);
		}
	}

	private ProxiedMethod inner(Advised target) {
		ProxiedMethod known = inner;
		if (known == null || known.proxy != target) {
			known = new ProxiedMethod(target, method, setting);
			inner = known;
		}
		return known;
	}

	/** What all the proxies around one reaction share. */
	record Setting(String id, Delivery delivery, BeanFactory beans, ApplicationEventPublisher events) {
	}

	private record Chain(List<Object> advice, @Nullable DeclaredTransaction transaction) {
	}

	private final class Invocation extends ReflectiveMethodInvocation {

		/**
		 * Whether the advice has returned, as reactive advice does before it proceeds.
		 */
		private final AtomicBoolean returned;

		Invocation(Object target, @Nullable Object[] arguments, AtomicBoolean returned) {
			super(ProxiedMethod.this.proxy, target, ProxiedMethod.this.method, arguments, target.getClass(),
					chain.obtain().advice());
			this.returned = returned;
		}

		@Override
		protected @Nullable Object invokeJoinpoint() throws Throwable {
			if (getThis() instanceof Advised next) {
				return inner(next).invoke(getArguments());
			}
			return (KotlinMethods.suspends(getMethod()) && !returned.get())
					? KotlinMethods.callForAdvice(getMethod(), Objects.requireNonNull(getThis()), getArguments())
					: super.invokeJoinpoint();
		}

	}

}
