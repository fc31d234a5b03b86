package dev.organic.delivery.internal.transaction;

import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/** Chooses among the application's transaction managers. */
public final class TransactionManagers {

	/** Whether Spring's JDBC support is there, which {@link BoundConnections} needs. */
	static final boolean JDBC = ClassUtils.isPresent("org.springframework.jdbc.datasource.ConnectionHolder",
			TransactionManagers.class.getClassLoader());

	private static final boolean POOL_SETTINGS = ClassUtils.isPresent(
			"org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata",
			TransactionManagers.class.getClassLoader());

	private static final ClassValue<Optional<Method>> DATA_SOURCE = new ClassValue<>() {

		@Override
		protected Optional<Method> computeValue(Class<?> type) {
			return Optional.ofNullable(ReflectionUtils.findMethod(type, "getDataSource"))
				.filter((getter) -> JDBC && getter.getReturnType() == DataSource.class && getter.trySetAccessible());
		}

	};

	private final ObjectProvider<PlatformTransactionManager> beans;

	private final SingletonSupplier<List<PlatformTransactionManager>> defaults;

	private final SingletonSupplier<List<PlatformTransactionManager>> withoutAutoCommit;

	public TransactionManagers(ListableBeanFactory beans) {
		this.beans = beans.getBeanProvider(PlatformTransactionManager.class);
		this.defaults = SingletonSupplier.of(() -> {
			PlatformTransactionManager primary = this.beans.getIfUnique();
			return ((primary != null) ? Stream.of(primary) : this.beans.orderedStream()).map((manager) -> {
				DataSource dataSource = dataSourceOf(manager);
				return (dataSource != null) ? widest(dataSource).orElse(manager) : manager;
			}).distinct().toList();
		});
		this.withoutAutoCommit = SingletonSupplier.of(() -> defaults.obtain().stream().filter((manager) -> {
			DataSource dataSource = dataSourceOf(manager);
			return dataSource != null && POOL_SETTINGS && PoolSettings.isAutoCommitOff(dataSource, beans);
		}).toList());
	}

	/**
	 * Those for a method that names none: one for the primary manager's database, or with
	 * no primary, one for each database. A broker's counts only after its own commit,
	 * since no local call may depend on the broker.
	 * @param ended that of the transaction which the method follows
	 */
	List<PlatformTransactionManager> after(@Nullable PlatformTransactionManager ended) {
		List<PlatformTransactionManager> all = defaults.obtain();
		if (all.stream().noneMatch(TransactionManagers::isForABroker)) {
			return all;
		}
		List<PlatformTransactionManager> local = all.stream()
			.filter((manager) -> !isForABroker(manager) || unproxied(manager) == ended)
			.toList();
		return (local.isEmpty() && ended != null) ? List.of(ended) : local;
	}

	/**
	 * Those of Kafka, JMS and RabbitMQ have no database and, by default, no callbacks.
	 */
	private static boolean isForABroker(PlatformTransactionManager manager) {
		PlatformTransactionManager target = unproxied(manager);
		return dataSourceOf(target) == null && target instanceof AbstractPlatformTransactionManager known
				&& (known.getTransactionSynchronization() == AbstractPlatformTransactionManager.SYNCHRONIZATION_NEVER
						|| ClassUtils.hasMethod(target.getClass(), "getProducerFactory"));
	}

	/** Those of the defaults whose pool drops what is written outside a transaction. */
	List<PlatformTransactionManager> withoutAutoCommit() {
		return withoutAutoCommit.obtain();
	}

	/** The one for a method that names none, among those of a database. */
	public @Nullable PlatformTransactionManager of(DataSource dataSource) {
		return widest(dataSource).orElseGet(() -> {
			PlatformTransactionManager primary = beans.getIfUnique();
			return (primary != null && manages(primary, dataSource)) ? primary : null;
		});
	}

	/** JDBC works in a transaction of JPA, but JPA does not in one of JDBC. */
	private Optional<PlatformTransactionManager> widest(DataSource dataSource) {
		return Stream.concat(Stream.ofNullable(beans.getIfUnique()), beans.orderedStream())
			.filter((manager) -> dataSourceOf(manager) == dataSource)
			.min(Comparator.comparing(BoundConnections::isJdbcManager));
	}

	/** A manager that does not say what it manages is tried. */
	public static boolean manages(PlatformTransactionManager manager, DataSource dataSource) {
		return (dataSourceOf(manager) == dataSource) || (!isForABroker(manager) && OwnTransaction.run(manager,
				DeclaredTransaction.DEFAULT, () -> TransactionSynchronizationManager.hasResource(dataSource)));
	}

	/**
	 * Spring's managers for JDBC, JPA and Hibernate have this getter, and no type for it.
	 */
	static @Nullable DataSource dataSourceOf(PlatformTransactionManager manager) {
		PlatformTransactionManager target = unproxied(manager);
		return DATA_SOURCE.get(target.getClass())
			.map((getter) -> (DataSource) ReflectionUtils.invokeMethod(getter, target))
			.orElse(null);
	}

	static PlatformTransactionManager unproxied(PlatformTransactionManager manager) {
		return (AopProxyUtils.getSingletonTarget(manager) instanceof PlatformTransactionManager target)
				? unproxied(target) : manager;
	}

}
