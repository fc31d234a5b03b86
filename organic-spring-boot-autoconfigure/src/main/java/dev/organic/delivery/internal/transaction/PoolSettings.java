package dev.organic.delivery.internal.transaction;

import javax.sql.DataSource;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;

/**
 * Asks Boot for a pool's settings, which needs no connection. Loaded only where Boot can
 * tell.
 */
final class PoolSettings {

	private PoolSettings() {
	}

	static boolean isAutoCommitOff(DataSource dataSource, ListableBeanFactory beans) {
		DataSourcePoolMetadata pool = new CompositeDataSourcePoolMetadataProvider(
				beans.getBeanProvider(DataSourcePoolMetadataProvider.class).orderedStream().toList())
			.getDataSourcePoolMetadata(dataSource);
		return pool != null && Boolean.FALSE.equals(pool.getDefaultAutoCommit());
	}

}
