package dev.organic.testing;

import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * Keeps Spring Security out of the applications of all tests but those that set
 * {@code test.security}.
 */
public final class SecurityOnRequest implements AutoConfigurationImportFilter, EnvironmentAware {

	private Environment environment;

	@Override
	public void setEnvironment(Environment environment) {
		this.environment = environment;
	}

	@Override
	public boolean[] match(String[] classes, AutoConfigurationMetadata metadata) {
		boolean[] kept = new boolean[classes.length];
		for (int i = 0; i < kept.length; i++) {
			kept[i] = classes[i] == null || !classes[i].contains(".security.")
					|| environment.containsProperty("test.security");
		}
		return kept;
	}

}
