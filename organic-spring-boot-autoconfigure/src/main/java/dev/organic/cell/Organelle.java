package dev.organic.cell;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.context.annotation.Conditional;
import org.springframework.core.annotation.AliasFor;
import org.springframework.stereotype.Component;

import dev.organic.cell.internal.NotedOrganelle;
import dev.organic.dna.Dna;
import dev.organic.dna.FromDna;

/**
 * Marks a component that DNA can configure. The entry of its name under
 * {@code organic.dna.membrane} or {@code organic.dna.plasma}, in any letter case, is its
 * own branch. Its constructor gets that branch as a {@link Dna}, or as a record marked
 * {@link FromDna}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Component
@Conditional(NotedOrganelle.class)
public @interface Organelle {

	/**
	 * The bean's name.
	 * @return by default, the name that Spring derives from the class
	 */
	@AliasFor(annotation = Component.class)
	String value() default "";

	/**
	 * The types of the chemicals that it gives. Start-up warns of one that nothing reacts
	 * to, and fails under {@code organic.cell.strict}.
	 * @return none by default
	 */
	String[] emits() default {};

}
