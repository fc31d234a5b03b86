package dev.organic.delivery.internal.transaction;

import java.lang.reflect.Method;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.aspectj.AbstractAspectJAdvice;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationEventPublisherAware;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.interceptor.DefaultTransactionAttribute;
import org.springframework.transaction.interceptor.DelegatingTransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import org.springframework.util.ClassUtils;

/**
 * Stands in for the application's transaction advice when a delivery calls a method. The
 * delivery has begun the transaction that the method declares, so this joins that one
 * where the original would begin a second.
 */
public final class JoiningInterceptor extends TransactionInterceptor {

	private static final Pattern ENCLOSING = Pattern.compile("Retry|Concurrency|Bulkhead|Lock");

	private final transient DeclaredTransaction declared;

	private final boolean differs;

	private final boolean requiresNew;

	private JoiningInterceptor(TransactionAspectSupport original, TransactionAttribute attribute,
			Class<?> targetClass) {
		int propagation = switch (attribute.getPropagationBehavior()) {
			case TransactionDefinition.PROPAGATION_REQUIRES_NEW, TransactionDefinition.PROPAGATION_NESTED ->
				TransactionDefinition.PROPAGATION_REQUIRED;
			case TransactionDefinition.PROPAGATION_NEVER -> TransactionDefinition.PROPAGATION_NOT_SUPPORTED;
			default -> attribute.getPropagationBehavior();
		};
		TransactionAttribute joining = new DelegatingTransactionAttribute(attribute) {

			@Override
			public int getPropagationBehavior() {
				return propagation;
			}

		};
		setTransactionAttributeSource((method, type) -> joining);
		this.declared = new DeclaredTransaction(managerOf(original, attribute, targetClass),
				attribute.getIsolationLevel(), attribute.getTimeout(),
				(attribute instanceof DefaultTransactionAttribute described) ? described.getDescriptor() : null,
				propagation == TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
		this.requiresNew = attribute.getPropagationBehavior() == TransactionDefinition.PROPAGATION_REQUIRES_NEW
				&& declared.manager() != null;
		this.differs = propagation != attribute.getPropagationBehavior() || declared.manager() == null;
	}

	/** Returns null for any other advice, and for one that this method leaves alone. */
	public static @Nullable JoiningInterceptor inPlaceOf(Object advice, Method method, Class<?> targetClass,
			BeanFactory beans, ApplicationEventPublisher events) {
		JoiningInterceptor joining = (advice instanceof TransactionInterceptor original)
				? of(original, method, targetClass) : null;
		if (joining != null) {
			joining.setBeanFactory(beans);
		}
		// It publishes rollbacks only in later versions of Spring.
		Object any = joining;
		if (any instanceof ApplicationEventPublisherAware publishing) {
			publishing.setApplicationEventPublisher(events);
		}
		return joining;
	}

	static @Nullable JoiningInterceptor of(TransactionAspectSupport original, Method method, Class<?> targetClass) {
		TransactionAttributeSource source = original.getTransactionAttributeSource();
		TransactionAttribute attribute = (source != null) ? source.getTransactionAttribute(method, targetClass) : null;
		try {
			return (attribute != null) ? new JoiningInterceptor(original, attribute, targetClass) : null;
		}
		catch (BeansException | ClassCastException ex) {
			// The manager is missing or reactive. The original says so, or deals with it.
			return null;
		}
	}

	private static @Nullable PlatformTransactionManager managerOf(TransactionAspectSupport original,
			TransactionAttribute attribute, Class<?> targetClass) {
		try {
			return (PlatformTransactionManager) ProtectedMethods.invoke(original, "determineTransactionManager",
					attribute, targetClass);
		}
		catch (NoUniqueBeanDefinitionException ex) {
			return null;
		}
	}

	public DeclaredTransaction declared() {
		return declared;
	}

	/** Whether the original begins a transaction of its own, whatever is open. */
	public boolean requiresNew() {
		return requiresNew;
	}

	/**
	 * Whether an advice that stands before the original counts on the transaction to
	 * begin and end inside it: to try again, to hold a lock over the commit, or to choose
	 * the database.
	 */
	public boolean isEnclosedBy(Object advice) {
		PlatformTransactionManager manager = declared.manager();
		Class<?> type = (advice instanceof AbstractAspectJAdvice aspect)
				? aspect.getAspectJAdviceMethod().getDeclaringClass() : advice.getClass();
		return ENCLOSING.matcher(ClassUtils.getShortName(type)).find()
				|| (!type.getName().startsWith("org.springframework.aop.interceptor.")
						&& !(advice instanceof AsyncExecutionInterceptor) && manager != null && TransactionManagers.JDBC
						&& BoundConnections.isRouted(TransactionManagers.dataSourceOf(manager)));
	}

	/** Whether the original would do anything else. */
	public boolean differs() {
		return differs;
	}

	/**
	 * Among several managers with no primary, it takes the one that the delivery chose.
	 */
	@Override
	protected @Nullable TransactionManager determineTransactionManager(@Nullable TransactionAttribute attribute,
			@Nullable Class<?> targetClass) {
		OpenTransaction current = (declared.manager() == null) ? ThreadTransactions.current() : null;
		PlatformTransactionManager manager = (current != null) ? current.manager() : declared.manager();
		return (manager != null) ? manager : super.determineTransactionManager(attribute, targetClass);
	}

}
