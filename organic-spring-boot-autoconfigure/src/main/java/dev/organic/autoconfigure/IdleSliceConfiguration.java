package dev.organic.autoconfigure;

import org.apache.commons.logging.LogFactory;

import org.springframework.boot.autoconfigure.AutoConfigureAfter;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

import dev.organic.plasma.Plasma;

/**
 * The plasma of a slice that shows no use for one. Nothing is read or wired, so no
 * setting of the application's can fail its test.
 */
@AutoConfigureAfter(OrganicSliceConfiguration.class)
@ConditionalOnBooleanProperty(name = "organic.enabled", matchIfMissing = true)
final class IdleSliceConfiguration {

	@Bean
	@Lazy
	@ConditionalOnMissingBean
	Plasma organicIdlePlasma() {
		LogFactory.getLog(Plasma.class)
			.warn("This slice has a plasma with no reactions, since neither the test nor a bean injects it. "
					+ "To wire them, inject the Plasma into the test, or add @AutoConfigureOrganicTest.");
		return Plasma.create();
	}

}
