package dev.organic.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.context.annotation.Import;

/**
 * Adds a {@link PlasmaRecorder} and a {@link PlasmaClock} to a test's application, and
 * keeps its tests apart. After each, the time, the waits, the store, the genes and the
 * in-memory joins are as they were before it, and what it subscribed is closed.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Import({ PlasmaRecorder.class, PlasmaClock.class })
public @interface AutoConfigureOrganicTest {

}
