package dev.organic.reaction;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says how often, how long and how many at a time the calls of an {@code ASYNC} or
 * {@code DURABLE} {@link Reaction} run.
 * <p>
 * On a class it gives the defaults for the reactions that it fits. Each attribute that a
 * method sets overrides the class's, and a property such as
 * {@code organic.reactions.[billing#charge].attempts} overrides both. The texts take
 * <code>${...}</code> placeholders. Also works as a meta-annotation.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.METHOD, ElementType.TYPE })
public @interface DeliveryPolicy {

	/**
	 * The tries in all, the first included.
	 * @return by default {@code organic.outbox.retry.max-attempts}, and one for
	 * {@code ASYNC}
	 */
	int attempts() default -1;

	/**
	 * The pause after the first failure, as in {@code 500ms}. It doubles after each
	 * further one, and up to a quarter is added at random.
	 * @return by default {@code organic.outbox.retry.initial-delay}
	 */
	String backoff() default "";

	/**
	 * The longest pause.
	 * @return by default {@code organic.outbox.retry.max-delay}
	 */
	String maxBackoff() default "";

	/**
	 * The exceptions after which no further try is made. Subclasses and causes count.
	 * @return none by default
	 */
	Class<? extends Throwable>[] noRetryFor() default {};

	/**
	 * How long a call may take, as in {@code 20s}. Then it is interrupted and its
	 * transaction is rolled back. That counts as an attempt, and the next one never
	 * overlaps it in this instance.
	 * @return no limit by default
	 */
	String timeout() default "";

	/**
	 * How many calls run at a time in one instance.
	 * @return by default a share of the workers that leaves room for other reactions
	 */
	int concurrency() default -1;

	/**
	 * How many calls start in one instance, as in {@code 10/s} or {@code 500/m}. They are
	 * spread evenly.
	 * @return no limit by default
	 */
	String rate() default "";

	/**
	 * Reactions with one lane and one delivery share the order of their keys: a call
	 * waits for the earlier calls of its key in all of them.
	 * @return the reaction's id by default
	 */
	String lane() default "";

	/**
	 * How many {@code DURABLE} calls may share one transaction. Nothing waits for a batch
	 * to fill. After a failure they run again singly, which repeats their effects outside
	 * the database, and only the one that failed loses an attempt.
	 * @return 1 by default
	 */
	int batch() default -1;

}
