package dev.organic.delivery.internal.transaction;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.config.TransactionManagementConfigUtils;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.interceptor.TransactionAttribute;

import dev.organic.dna.internal.WiringException;

/**
 * A method's {@code @Transactional} that AspectJ has woven in, or that stands behind an
 * opaque proxy. No {@link JoiningInterceptor} can take its place, so its propagation
 * keeps Spring's meaning.
 */
public final class HiddenTransaction {

	private final Method method;

	private final Class<?> targetClass;

	private final BeanFactory beans;

	private final int propagation;

	private HiddenTransaction(Method method, Class<?> targetClass, BeanFactory beans, int propagation) {
		this.method = method;
		this.targetClass = targetClass;
		this.beans = beans;
		this.propagation = propagation;
	}

	/** Returns null if the method has none. It makes no bean. */
	public static @Nullable HiddenTransaction of(Method method, Class<?> targetClass, BeanFactory beans,
			boolean opaque) {
		TransactionAttribute attribute = (opaque || isWoven(method, beans))
				? new AnnotationTransactionAttributeSource(false).getTransactionAttribute(method, targetClass) : null;
		return (attribute != null)
				? new HiddenTransaction(method, targetClass, beans, attribute.getPropagationBehavior()) : null;
	}

	/**
	 * Spring's aspects see no annotation that is composed or stands on an interface, and
	 * apply that of a class only to public methods.
	 */
	private static boolean isWoven(Method method, BeanFactory beans) {
		return beans.containsBean(TransactionManagementConfigUtils.TRANSACTION_ASPECT_BEAN_NAME) && (isAnnotated(method)
				|| (Modifier.isPublic(method.getModifiers()) && isAnnotated(method.getDeclaringClass())));
	}

	/** Spring's annotation and Jakarta's have one name. */
	private static boolean isAnnotated(AnnotatedElement element) {
		return Stream.of(element.getAnnotations())
			.anyMatch((each) -> each.annotationType().getSimpleName().equals("Transactional"));
	}

	/**
	 * What keeps the method from sharing the transaction of an outbox row, if anything.
	 */
	public @Nullable WiringException faultIfDurable(String id) {
		String hidden = "Reaction %s is DURABLE and has %s, woven in or behind an opaque proxy, so %s.";
		return switch (propagation) {
			case TransactionDefinition.PROPAGATION_REQUIRES_NEW -> new WiringException(
					hidden.formatted(id, "REQUIRES_NEW",
							"its writes commit apart from its row and happen at least once"),
					"Remove REQUIRES_NEW: the call has a new transaction without it.");
			case TransactionDefinition.PROPAGATION_NEVER -> new WiringException(
					hidden.formatted(id, "NEVER", "each call fails in its row's transaction"), "Use NOT_SUPPORTED.");
			default -> null;
		};
	}

	/**
	 * The transaction that a delivery begins around the method. It begins none where the
	 * method would not join it.
	 */
	public DeclaredTransaction declared(boolean durable) {
		if (propagation == TransactionDefinition.PROPAGATION_REQUIRES_NEW
				|| (propagation == TransactionDefinition.PROPAGATION_NESTED && !durable)) {
			return DeclaredTransaction.NONE;
		}
		return beans.getBeanProvider(TransactionAspectSupport.class)
			.stream()
			.map((advice) -> JoiningInterceptor.of(advice, method, targetClass))
			.filter(Objects::nonNull)
			.map(JoiningInterceptor::declared)
			.findFirst()
			.orElse(DeclaredTransaction.DEFAULT);
	}

}
