package dev.organic.reaction;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.aot.hint.annotation.Reflective;
import org.springframework.core.annotation.AliasFor;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Feedback;
import dev.organic.reaction.internal.ReactionHints;

/**
 * Subscribes a method of a singleton bean to the plasma. It is called through the bean's
 * proxy, and what it returns is its answer. Also works as a meta-annotation.
 * <p>
 * A parameter is a {@link Chemical}, a {@code Map}, a {@link Feedback} or a class of your
 * own, to which a schemaless chemical is converted. Reactions run in the order of
 * {@code @Order}, then position in DNA, then bean name, then method name.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.METHOD, ElementType.ANNOTATION_TYPE })
@Reflective(ReactionHints.class)
public @interface Reaction {

	/**
	 * An alias for {@link #pattern()}.
	 * @return the patterns
	 */
	@AliasFor("pattern")
	String[] value() default {};

	/**
	 * What it reacts to; by default the class of each chemical parameter. Several
	 * patterns make a join.
	 * <p>
	 * A {@code ${...}} is filled from the environment and stays one value. {@code "@key"}
	 * takes the pattern, or from a list the join, from that key of the organelle's DNA.
	 * @return the patterns
	 */
	@AliasFor("value")
	String[] pattern() default {};

	/**
	 * Whether it ends after its first call.
	 * @return false by default
	 */
	boolean once() default false;

	/**
	 * When and where it runs.
	 * @return {@link Delivery#INLINE} by default
	 */
	Delivery delivery() default Delivery.INLINE;

	/**
	 * The path of the field that says which chemicals belong together. Under
	 * {@code ASYNC} and {@code DURABLE}, those with one key run in the order of their
	 * commits and never overlap. A join with a key fires once for each key that has all
	 * its parts. A chemical without the field fails its emit.
	 * @return none by default
	 */
	String key() default "";

	/**
	 * How long a call waits from its emit, as in {@code 30m}. With {@link #at()} it
	 * counts from that moment instead, and may be negative. Any wait needs {@code ASYNC},
	 * which keeps it in memory, or {@code DURABLE}. A call that waits holds back no other
	 * of its key.
	 * @return no wait by default
	 */
	String after() default "";

	/**
	 * The path of the field with the moment to wait for: an {@code Instant}, an
	 * {@code OffsetDateTime}, a {@code ZonedDateTime} or their ISO text. A moment in the
	 * past is due now, and a chemical without one fails its emit.
	 * @return none by default
	 */
	String at() default "";

	/**
	 * Patterns, written as in {@link #pattern()}. A chemical that matches any of them
	 * cancels the calls that wait for its {@link #key()} and were emitted before it.
	 * @return none by default
	 */
	String[] unless() default {};

	/**
	 * Waits as {@link #after()} does, but a newer chemical of the {@link #key()} replaces
	 * the one that waits, and the wait begins again.
	 * @return no wait by default
	 */
	String debounce() default "";

	/**
	 * How long a keyed join waits after a key's first part, as in {@code 30m}, before it
	 * emits {@code plasma/joinExpired}. With {@link #debounce()}, how long newer
	 * chemicals may put a call off.
	 * @return no limit by default
	 */
	String within() default "";

	/**
	 * The name under which errors and the outbox know it. Set it to keep recorded rows
	 * valid across a rename.
	 * @return {@code bean#method} by default
	 */
	String id() default "";

}
