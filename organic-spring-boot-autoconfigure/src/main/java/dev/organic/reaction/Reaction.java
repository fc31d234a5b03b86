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
@Reflective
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

}
