package com.example.moving;

import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * Keeps Spring Modulith out of every application that does not set {@code test.modulith}.
 */
public final class ModulithOnRequest implements AutoConfigurationImportFilter, EnvironmentAware {

	private Environment environment;

	@Override
	public void setEnvironment(Environment environment) {
		this.environment = environment;
	}

	@Override
	public boolean[] match(String[] classes, AutoConfigurationMetadata metadata) {
		boolean[] kept = new boolean[classes.length];
		for (int i = 0; i < kept.length; i++) {
			kept[i] = environment.containsProperty("test.modulith")
					|| !String.valueOf(classes[i]).contains(".modulith.");
		}
		return kept;
	}

}
