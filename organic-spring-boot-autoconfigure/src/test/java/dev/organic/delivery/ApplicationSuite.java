package dev.organic.delivery;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * Runs a subclass's tests in each application of its static method
 * {@code applications()}. The stream is lazy and JUnit closes each argument, so one
 * application runs at a time.
 */
@ParameterizedClass(name = "{0}")
@MethodSource("applications")
abstract class ApplicationSuite {

	@Parameter
	Application app;

	@BeforeEach
	void forgetEarlierTests() {
		app.reset();
	}

	void assumeSavepoints() {
		assumeTrue(app.persistence == Persistence.JDBC, "Spring has no savepoints under Hibernate");
	}

	void assumeJpa() {
		assumeTrue(app.persistence == Persistence.JPA);
	}

}
