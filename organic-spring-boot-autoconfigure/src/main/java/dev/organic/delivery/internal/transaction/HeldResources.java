package dev.organic.delivery.internal.transaction;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/**
 * What a manager has bound to the thread for one transaction. Spring keeps that bound,
 * and the connection out of its pool, until the last callback has returned. A reaction
 * that began a transaction before then would hold two connections, and as many of those
 * as the pool has connections would wait for each other.
 */
final class HeldResources {

	static final boolean HIBERNATE = ClassUtils.isPresent("org.hibernate.Session", HeldResources.class.getClassLoader())
			&& ClassUtils.isPresent("org.springframework.orm.jpa.EntityManagerHolder",
					HeldResources.class.getClassLoader());

	/** The holders, by the factory under which each is bound. */
	private final IdentityHashMap<Object, Object> holders = new IdentityHashMap<>(2);

	/**
	 * Where the manager does not say what it binds, all that was bound at the beginning.
	 */
	private final @Nullable Map<Object, Object> unnamed;

	private final PlatformTransactionManager manager;

	private final DefaultTransactionStatus status;

	HeldResources(PlatformTransactionManager manager, DefaultTransactionStatus status) {
		this.manager = manager;
		this.status = status;
		this.unnamed = (status.isNewSynchronization() || TransactionManagers.dataSourceOf(manager) != null) ? null
				: Map.copyOf(TransactionSynchronizationManager.getResourceMap());
		note((manager instanceof ResourceTransactionManager local && unnamed == null) ? local.getResourceFactory()
				: null);
		note(TransactionManagers.dataSourceOf(manager));
	}

	private void note(@Nullable Object factory) {
		Object holder = (factory != null) ? TransactionSynchronizationManager.getResource(factory) : null;
		if (holder != null) {
			holders.put(factory, holder);
		}
	}

	PlatformTransactionManager manager() {
		return manager;
	}

	DefaultTransactionStatus status() {
		return status;
	}

	/**
	 * Whether they are of a manager with no database and no callbacks, such as Kafka's.
	 */
	boolean areABrokers() {
		return unnamed != null;
	}

	/** Such a manager tells no one when it suspends its transaction. */
	boolean areABrokersAndInUse() {
		return unnamed != null && unnamed.entrySet()
			.stream()
			.allMatch((each) -> TransactionSynchronizationManager.getResource(each.getKey()) == each.getValue());
	}

	boolean contains(Object holder) {
		return holders.containsValue(holder);
	}

	boolean areBound() {
		return holders.keySet().stream().anyMatch(this::isBound);
	}

	private boolean isBound(Object factory) {
		return TransactionSynchronizationManager.getResource(factory) == holders.get(factory);
	}

	/** Under JTA a connection enlists itself. */
	boolean isGlobal() {
		for (Class<?> type = manager.getClass(); type != null; type = type.getSuperclass()) {
			if (type.getName().equals("org.springframework.transaction.jta.JtaTransactionManager")) {
				return true;
			}
		}
		return false;
	}

	/** Returns false if the commit is not Hibernate's. */
	boolean aroundHibernatesCommit(Runnable afterFlush, Runnable afterwards) {
		return HIBERNATE
				&& holders.values().stream().anyMatch((each) -> HibernateSessions.around(each, afterFlush, afterwards));
	}

	/**
	 * Gives the ended transaction's connection back, and runs work with nothing of it
	 * bound.
	 * @param unused whether no code further up the stack can be using the connection
	 */
	<T> T without(boolean unused, Supplier<T> work) {
		release(unused);
		List<Object> factories = holders.keySet().stream().filter(this::isBound).toList();
		factories.forEach(TransactionSynchronizationManager::unbindResource);
		// A routing DataSource may choose a replica by this flag.
		boolean readOnly = TransactionSynchronizationManager.isCurrentTransactionReadOnly();
		TransactionSynchronizationManager.setCurrentTransactionReadOnly(false);
		try {
			return work.get();
		}
		finally {
			TransactionSynchronizationManager.setCurrentTransactionReadOnly(readOnly);
			factories.forEach((factory) -> TransactionSynchronizationManager.bindResource(factory,
					Objects.requireNonNull(holders.get(factory))));
		}
	}

	private void release(boolean unused) {
		DataSource dataSource = TransactionManagers.dataSourceOf(manager);
		Object connection = holders.get(dataSource);
		if (!unused && connection != null && BoundConnections.isInUse(connection)) {
			return;
		}
		try {
			if (dataSource != null && BoundConnections.isJdbcManager(manager)) {
				BoundConnections.release(manager, status.getTransaction(), dataSource);
				note(dataSource);
			}
			else if (HIBERNATE) {
				holders.values()
					.forEach((each) -> HibernateSessions.disconnect(each, manager, status.getTransaction()));
			}
		}
		catch (RuntimeException ex) {
			DeliveryLog.get()
				.warn("Cannot give a finished transaction's connection back early, so a second one is taken.", ex);
		}
	}

}
