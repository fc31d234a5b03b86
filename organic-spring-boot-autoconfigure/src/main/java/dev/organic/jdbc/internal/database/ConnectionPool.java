package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.util.List;
import java.util.concurrent.Callable;

import javax.sql.DataSource;

import com.zaxxer.hikari.HikariConfigMXBean;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.jdbc.DataSourceUnwrapper;
import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.util.ClassUtils;

/** How much of the application's pool the library may take. */
public record ConnectionPool(DataSource dataSource, List<DataSourcePoolMetadataProvider> providers) {

	private static final boolean HIKARI = ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource",
			ConnectionPool.class.getClassLoader());

	/**
	 * Caps a number of workers that each hold a connection. They leave a fifth of the
	 * pool, and at least two connections, but one worker always runs.
	 */
	public int workersFor(int wanted) {
		Integer size = sizeOf(dataSource);
		int allowed = (size == null || size <= 0) ? wanted : Math.max(1, roomIn(size));
		if (allowed < wanted) {
			DatabaseLog.get()
				.info("The outbox runs %d rows at a time and not %d, to leave the application some of its %d connections."
					.formatted(allowed, wanted, size));
		}
		return Math.min(wanted, allowed);
	}

	private static int roomIn(int size) {
		return size - Math.max(2, size / 5);
	}

	/**
	 * Finds a connection that may be kept for good, or returns null. Hikari can open one
	 * outside its pool. Any other pool must have room beside the workers.
	 */
	public @Nullable Spare spareBeside(int workers) {
		Callable<Connection> outside = HIKARI ? HikariConnections.outside(dataSource) : null;
		if (outside != null) {
			return new Spare(outside, false);
		}
		Integer size = sizeOf(dataSource);
		if (size != null && (size <= 0 || roomIn(size) > workers)) {
			return new Spare(dataSource::getConnection, true);
		}
		DatabaseLog.get()
			.info("The outbox finds other instances' rows by polling, since the pool has no connection to spare.");
		return null;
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

	/**
	 * Where a connection comes from that is kept for good.
	 *
	 * @param borrowed whether it goes back to a pool
	 */
	public record Spare(Callable<Connection> source, boolean borrowed) {
	}

	/** Loaded only where Hikari is. */
	private static final class HikariConnections {

		static @Nullable Callable<Connection> outside(DataSource dataSource) {
			HikariDataSource hikari = DataSourceUnwrapper.unwrap(dataSource, HikariConfigMXBean.class,
					HikariDataSource.class);
			if (hikari == null || !(hikari.getHikariPoolMXBean() instanceof HikariPool pool)) {
				return null;
			}
			DataSource driver = pool.getUnwrappedDataSource();
			// The password may have been rotated since the pool began.
			return () -> (hikari.getUsername() != null)
					? driver.getConnection(hikari.getUsername(), hikari.getPassword()) : driver.getConnection();
		}

	}

}
