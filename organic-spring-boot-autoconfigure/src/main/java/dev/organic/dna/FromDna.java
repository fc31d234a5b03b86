package dev.organic.dna;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a record, or a parameter of an organelle's constructor, that is filled from the
 * organelle's DNA. It is bound as {@code @ConfigurationProperties} are, and its
 * constraints are checked if the application has Bean Validation.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.TYPE, ElementType.PARAMETER })
public @interface FromDna {

}
