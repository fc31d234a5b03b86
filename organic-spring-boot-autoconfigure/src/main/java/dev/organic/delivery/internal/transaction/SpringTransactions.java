package dev.organic.delivery.internal.transaction;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.function.SingletonSupplier;

/** {@link Transactions} on Spring's thread-bound synchronization. */
public final class SpringTransactions implements Transactions {

	private static final Log logger = DeliveryLog.get();

	private static final AtomicInteger UNDO_ORDER = new AtomicInteger();

	private final SingletonSupplier<List<TransactionTemplate>> newTransactions;

	SpringTransactions(BeanFactory beans) {
		this.newTransactions = SingletonSupplier.of(() -> {
			ObjectProvider<PlatformTransactionManager> managers = beans
				.getBeanProvider(PlatformTransactionManager.class);
			PlatformTransactionManager primary = managers.getIfUnique();
			return ((primary != null) ? Stream.of(primary) : managers.orderedStream())
				.map((manager) -> new TransactionTemplate(manager,
						new DefaultTransactionDefinition(TransactionDefinition.PROPAGATION_REQUIRES_NEW)))
				.toList();
		});
	}

	/** Whether this thread is in a transaction that has yet to end. */
	public static boolean isActive() {
		return TransactionSynchronizationManager.isActualTransactionActive()
				&& TransactionSynchronizationManager.isSynchronizationActive();
	}

	/**
	 * Runs an action after this thread's transaction commits, or at once if there is
	 * none.
	 */
	public static void afterCommit(Runnable action) {
		register(action, () -> {
		}, Ordered.LOWEST_PRECEDENCE);
	}

	/**
	 * Runs an action if this thread's transaction rolls back. Such actions run last
	 * first, before any others.
	 */
	public static void onRollback(Runnable undo) {
		register(() -> {
		}, undo, -UNDO_ORDER.updateAndGet((count) -> (count + 1) & Integer.MAX_VALUE));
	}

	@Override
	public void onCompletion(Runnable committed, Runnable rolledBack) {
		register(committed, rolledBack, Ordered.LOWEST_PRECEDENCE);
	}

	private static void register(Runnable committed, Runnable rolledBack, int order) {
		if (isActive()) {
			TransactionSynchronizationManager.registerSynchronization(new Completion(committed, rolledBack, order));
		}
		else {
			committed.run();
		}
	}

	@Override
	public void inOwnTransaction(Runnable work) {
		Runnable wrapped = work;
		// The first such transaction clears the thread's flags as it ends, but the
		// finished one's resources stay bound.
		if (TransactionSynchronizationManager.isActualTransactionActive()
				|| !TransactionSynchronizationManager.getResourceMap().isEmpty()) {
			for (TransactionTemplate template : newTransactions.obtain()) {
				Runnable inner = wrapped;
				wrapped = () -> template.executeWithoutResult((status) -> inner.run());
			}
		}
		wrapped.run();
	}

	/**
	 * Uses {@code afterCompletion}, because a failure in another's {@code afterCommit}
	 * would skip ours.
	 */
	private static final class Completion implements TransactionSynchronization {

		private final Set<Object> laterSavepoints = Collections.newSetFromMap(new IdentityHashMap<>(2));

		private final Runnable committed;

		private final Runnable rolledBack;

		private final int order;

		private boolean done;

		Completion(Runnable committed, Runnable rolledBack, int order) {
			this.committed = committed;
			this.rolledBack = rolledBack;
			this.order = order;
		}

		@Override
		public int getOrder() {
			return order;
		}

		@Override
		public void savepoint(Object savepoint) {
			laterSavepoints.add(savepoint);
		}

		@Override
		public void savepointRollback(Object savepoint) {
			if (!laterSavepoints.contains(savepoint)) {
				afterCompletion(STATUS_ROLLED_BACK);
			}
		}

		@Override
		public void afterCompletion(int status) {
			if (!done) {
				done = true;
				if (status == STATUS_UNKNOWN) {
					logger.warn(
							"A transaction that emitted a chemical ended in an unknown state, and counts as rolled back.");
				}
				((status == STATUS_COMMITTED) ? committed : rolledBack).run();
			}
		}

	}

}
