package dev.organic.delivery.internal.transaction;

import jakarta.transaction.Synchronization;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;

import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** What JPA gives no way to do. Loaded only where Hibernate is. */
final class HibernateSessions {

	private HibernateSessions() {
	}

	/** Runs two actions inside a session's commit, and tells whether it is a session. */
	static boolean around(Object resource, Runnable afterFlush, Runnable afterwards) {
		SessionImplementor session = sessionOf(resource);
		if (session == null || !session.getTransaction().isActive()) {
			return false;
		}
		session.getTransaction().registerSynchronization(new Synchronization() {

			@Override
			public void beforeCompletion() {
				afterFlush.run();
			}

			@Override
			public void afterCompletion(int status) {
				afterwards.run();
			}

		});
		return true;
	}

	/**
	 * Resets a session's connection and returns it. The session stays open, and fetches
	 * another if it is used again.
	 */
	static void disconnect(Object resource, PlatformTransactionManager manager, Object transaction) {
		SessionImplementor session = sessionOf(resource);
		if (session != null && manager instanceof JpaTransactionManager jpa) {
			jpa.getJpaDialect().cleanupTransaction(ProtectedMethods.invoke(transaction, "getTransactionData"));
			session.getJdbcCoordinator().getLogicalConnection().manualDisconnect();
		}
	}

	/**
	 * A session keeps its connection between transactions, as one does that is open for a
	 * view. Returns it, unless a result is still being read.
	 */
	static void disconnectIfIdle(Object resource) {
		SessionImplementor session = sessionOf(resource);
		if (session != null && !session.isTransactionInProgress()) {
			LogicalConnectionImplementor connection = session.getJdbcCoordinator().getLogicalConnection();
			if (connection.isPhysicallyConnected() && !connection.getResourceRegistry().hasRegisteredResources()) {
				connection.manualDisconnect();
			}
		}
	}

	private static @Nullable SessionImplementor sessionOf(Object resource) {
		return (resource instanceof EntityManagerHolder holder && holder.getEntityManager().isOpen()
				&& holder.getEntityManager().getDelegate() instanceof SessionImplementor session) ? session : null;
	}

}
