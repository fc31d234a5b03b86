package dev.organic.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.test.context.BootstrapWith;
import org.springframework.test.context.junit.jupiter.SpringExtension;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicGeneAutoConfiguration;
import dev.organic.autoconfigure.OrganicSpringEventsAutoConfiguration;

/**
 * Starts a slice: the plasma, DNA, genes, Jackson and only the organelles named here,
 * with a {@link PlasmaRecorder} and a {@link PlasmaClock}. Supply what they inject with
 * {@code @MockitoBean}, {@code @Import} or a nested {@code @TestConfiguration}.
 * <p>
 * The slice has no database, so a {@code DURABLE} reaction runs inside the emit, on a
 * chemical that has been through JSON. One that waits does so in memory.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@BootstrapWith(SliceBootstrapper.class)
@ExtendWith(SpringExtension.class)
@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicGeneAutoConfiguration.class,
		OrganicSpringEventsAutoConfiguration.class, JacksonAutoConfiguration.class,
		TaskExecutionAutoConfiguration.class, AopAutoConfiguration.class })
@AutoConfigureOrganicTest
public @interface OrganicTest {

	/**
	 * The organelles. Each gets its DNA, and a class that DNA names as a {@code source}
	 * runs once for each such entry.
	 * @return none by default
	 */
	Class<?>[] value() default {};

	/**
	 * Properties in the form {@code key=value}.
	 * @return none by default
	 */
	String[] properties() default {};

}
