package dev.organic.autoconfigure;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the store.
 *
 * @param maxSize Number of chemicals that the store holds before it refuses more.
 * @param persist Patterns of the stored chemicals that are also kept in the database, and
 * come back after a restart.
 */
@ConfigurationProperties("organic.store")
record StoreProperties(@DefaultValue("1000000") int maxSize, @DefaultValue List<String> persist) {

	StoreProperties {
		PropertyChecks.positive("organic.store.max-size", maxSize);
	}

}
