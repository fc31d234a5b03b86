package dev.organic.delivery.internal.transaction;

import java.util.Objects;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A new transaction that the library begins, and in which a reaction may run. */
public final class OwnTransaction {

	private OwnTransaction() {
	}

	/**
	 * Runs work, and throws unless it was committed. A transaction that has ended on this
	 * thread gives its connection back first.
	 */
	public static <T> T run(PlatformTransactionManager manager, DeclaredTransaction declared, Supplier<T> work) {
		TransactionTemplate template = new TransactionTemplate(manager);
		if (declared.none()) {
			template.setPropagationBehavior(TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
		}
		else {
			template.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
			template.setIsolationLevel(declared.isolation());
			template.setTimeout(declared.timeout());
			template.setName(Objects.requireNonNullElse(declared.name(), "organic"));
		}
		DataSource dataSource = TransactionManagers.dataSourceOf(manager);
		return ThreadTransactions
			.withoutEnded(() -> (dataSource != null) ? onOwnConnection(template, dataSource, declared, work)
					: Objects.requireNonNull(template.execute((status) -> work.get())));
	}

	private static <T> T onOwnConnection(TransactionTemplate template, DataSource dataSource,
			DeclaredTransaction declared, Supplier<T> work) {
		if (HeldResources.HIBERNATE && !TransactionSynchronizationManager.isActualTransactionActive()) {
			TransactionSynchronizationManager.getResourceMap()
				.values()
				.stream()
				.filter((bound) -> ThreadTransactions.holding(bound) == null)
				.forEach(HibernateSessions::disconnectIfIdle);
		}
		// A manager suspends only its own kind. JPA would refuse a connection that JDBC
		// has bound, and JDBC would commit one of JPA.
		Object other = TransactionSynchronizationManager.getResource(dataSource);
		boolean setAside = other != null && BoundConnections.isTransactional(other);
		if (setAside) {
			TransactionSynchronizationManager.unbindResource(dataSource);
		}
		try {
			return Objects.requireNonNull(template.execute((status) -> {
				Object holder = declared.none() ? null : TransactionSynchronizationManager.getResource(dataSource);
				BoundConnections.letJdbcManagersJoin(holder);
				T result = work.get();
				BoundConnections.requireCommittable(holder);
				return result;
			}));
		}
		finally {
			if (setAside) {
				TransactionSynchronizationManager.bindResource(dataSource, Objects.requireNonNull(other));
			}
		}
	}

}
