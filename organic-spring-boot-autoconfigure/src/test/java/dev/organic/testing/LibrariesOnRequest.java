package dev.organic.testing;

import java.util.List;

import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * Keeps a library's auto-configuration out of the applications of all tests but those
 * that set its property, such as {@code test.security}.
 */
public final class LibrariesOnRequest implements AutoConfigurationImportFilter, EnvironmentAware {

	private static final List<String> LIBRARIES = List.of("security", "hibernate", "flyway", "liquibase");

	private Environment environment;

	@Override
	public void setEnvironment(Environment environment) {
		this.environment = environment;
	}

	@Override
	public boolean[] match(String[] classes, AutoConfigurationMetadata metadata) {
		boolean[] kept = new boolean[classes.length];
		for (int i = 0; i < kept.length; i++) {
			String name = String.valueOf(classes[i]);
			kept[i] = LIBRARIES.stream()
				.noneMatch((library) -> name.contains("." + library + ".")
						&& !environment.containsProperty("test." + library));
		}
		return kept;
	}

}
