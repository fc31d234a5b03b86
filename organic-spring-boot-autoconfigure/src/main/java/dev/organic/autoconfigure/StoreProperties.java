package dev.organic.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the store.
 *
 * @param maxSize Number of chemicals that the store holds before it refuses more.
 */
@ConfigurationProperties("organic.store")
record StoreProperties(@DefaultValue("1000000") int maxSize) {

	StoreProperties {
		Settings.positive("organic.store.max-size", maxSize);
	}

}
