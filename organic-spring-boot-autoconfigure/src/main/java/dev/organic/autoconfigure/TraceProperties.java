package dev.organic.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the cascades that the Microscope shows.
 *
 * @param enabled Whether to keep recent cascades.
 * @param size Number of cascades to keep.
 */
@ConfigurationProperties("organic.trace")
record TraceProperties(@DefaultValue("false") boolean enabled, @DefaultValue("100") int size) {

	TraceProperties {
		PropertyChecks.positive("organic.trace.size", size);
	}

}
