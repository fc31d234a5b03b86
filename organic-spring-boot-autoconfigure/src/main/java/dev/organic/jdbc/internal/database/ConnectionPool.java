package dev.organic.jdbc.internal.database;

import java.util.List;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** How much of the application's pool the library may take. */
public record ConnectionPool(DataSource dataSource, List<DataSourcePoolMetadataProvider> providers) {

	/**
	 * Caps a number of workers that each hold a connection. They leave a fifth of the
	 * pool, and at least two connections, but one worker always runs.
	 */
	public int workersFor(int wanted) {
		Integer size = sizeOf(dataSource);
		int allowed = (size == null || size <= 0) ? wanted : Math.max(1, size - Math.max(2, size / 5));
		if (allowed < wanted) {
			DatabaseLog.get()
				.info("The outbox runs %d rows at a time and not %d, to leave the application some of its %d connections."
					.formatted(allowed, wanted, size));
		}
		return Math.min(wanted, allowed);
	}

	private @Nullable Integer sizeOf(@Nullable DataSource source) {
		if (source instanceof AbstractRoutingDataSource routing && routing.getResolvedDefaultDataSource() != null) {
			return sizeOf(routing.getResolvedDefaultDataSource());
		}
		if (source instanceof DelegatingDataSource wrapper) {
			return sizeOf(wrapper.getTargetDataSource());
		}
		DataSourcePoolMetadata pool = (source != null)
				? new CompositeDataSourcePoolMetadataProvider(providers).getDataSourcePoolMetadata(source) : null;
		return (pool != null) ? pool.getMax() : null;
	}

}
