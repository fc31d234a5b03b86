package dev.organic.delivery.internal.transaction;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;

/**
 * Hears from one manager when its transactions begin and end. Spring's thread-bound flags
 * do not say whose transaction is open, and stay set while its callbacks run after the
 * commit.
 */
public final class TransactionTracker implements TransactionExecutionListener {

	private final PlatformTransactionManager manager;

	private TransactionTracker(PlatformTransactionManager manager) {
		this.manager = manager;
	}

	/** Tracks a bean, if it is a manager that takes listeners and is not yet tracked. */
	public static void attachTo(@Nullable Object bean) {
		if (bean instanceof PlatformTransactionManager proxy
				&& TransactionManagers.unproxied(proxy) instanceof ConfigurableTransactionManager configurable) {
			List<TransactionExecutionListener> listeners = new ArrayList<>(
					configurable.getTransactionExecutionListeners());
			if (listeners.stream().noneMatch(TransactionTracker.class::isInstance)) {
				// First, since a listener that throws keeps the event from the later
				// ones.
				listeners.add(0, new TransactionTracker(TransactionManagers.unproxied(proxy)));
				configurable.setTransactionExecutionListeners(listeners);
			}
		}
	}

	@Override
	public void beforeBegin(TransactionExecution execution) {
		OpenTransaction transaction = (execution.isNested() && !execution.isNewTransaction())
				? ThreadTransactions.current() : null;
		if (transaction != null && transaction.manager() == manager) {
			transaction.completions().beforeSavepoint();
		}
	}

	@Override
	public void afterBegin(TransactionExecution execution, @Nullable Throwable failure) {
		if (failure != null || !(execution instanceof DefaultTransactionStatus status) || !status.isNewTransaction()) {
			return;
		}
		HeldResources resources = new HeldResources(manager, status);
		OpenTransaction around = resources.areABrokers() ? ThreadTransactions.current() : null;
		// Inside a database's transaction, that one decides.
		if (around == null || around.isABrokers()) {
			CallTransactions.began(ThreadTransactions.begin(resources));
		}
	}

	@Override
	public void beforeCommit(TransactionExecution execution) {
		OpenTransaction transaction = ThreadTransactions.of(execution);
		if (transaction != null) {
			CallTransactions.ends(transaction, true);
			transaction.commitBegins();
		}
	}

	@Override
	public void beforeRollback(TransactionExecution execution) {
		OpenTransaction transaction = ThreadTransactions.of(execution);
		if (transaction != null) {
			CallTransactions.ends(transaction, false);
		}
	}

	@Override
	public void afterCommit(TransactionExecution execution, @Nullable Throwable failure) {
		end(execution, (failure == null) ? TransactionSynchronization.STATUS_COMMITTED
				: TransactionSynchronization.STATUS_UNKNOWN);
	}

	@Override
	public void afterRollback(TransactionExecution execution, @Nullable Throwable failure) {
		end(execution, TransactionSynchronization.STATUS_ROLLED_BACK);
	}

	private static void end(TransactionExecution execution, int status) {
		OpenTransaction transaction = ThreadTransactions.of(execution);
		if (transaction != null) {
			if (!transaction.isCompleted()) {
				// Its manager is set to make no callbacks.
				transaction.completed(status);
			}
			ThreadTransactions.end(transaction);
		}
	}

}
