package dev.organic.delivery.internal.transaction;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** {@link Transactions} on Spring's transaction managers. */
final class SpringTransactions implements Transactions {

	private final TransactionManagers managers;

	SpringTransactions(ListableBeanFactory beans) {
		this.managers = new TransactionManagers(beans);
	}

	static Throwable behindRollback(Throwable failure) {
		return (failure instanceof TransactionSystemException rollback && rollback.getApplicationException() != null)
				? rollback.getApplicationException() : failure;
	}

	@Override
	public void onCompletion(Completion completion) {
		OpenTransaction transaction = ThreadTransactions.currentOrCommitted();
		if (transaction != null) {
			transaction.add(completion);
		}
		else {
			completion.committed();
		}
	}

	@Override
	public void afterCallbacks(Runnable action) {
		ThreadTransactions.afterCallbacks(action);
	}

	@Override
	public void inOwnTransaction(DeclaredTransaction declared, Runnable work) {
		// The first such transaction clears the thread's flags as it ends, but the
		// finished one's resources stay bound.
		boolean bound = TransactionSynchronizationManager.isActualTransactionActive()
				|| !TransactionSynchronizationManager.getResourceMap().isEmpty();
		PlatformTransactionManager named = declared.manager();
		if (ThreadTransactions.isBesideSuspended()) {
			work.run();
		}
		else if (bound) {
			nest((named != null) ? List.of(named) : managers.after(ThreadTransactions.endedManager()), declared, work);
		}
		else if (named != null || declared.none()) {
			work.run();
		}
		else {
			ifDatabaseAnswers(declared, work);
		}
	}

	/**
	 * With no commit before it, a call gets a transaction only where its writes would
	 * otherwise be dropped. One that needs no database must not fail for that.
	 */
	private void ifDatabaseAnswers(DeclaredTransaction declared, Runnable work) {
		AtomicBoolean begun = new AtomicBoolean();
		try {
			nest(managers.withoutAutoCommit(), declared, () -> {
				begun.set(true);
				work.run();
			});
		}
		catch (CannotCreateTransactionException ex) {
			if (begun.get()) {
				throw ex;
			}
			DeliveryLog.get().warn("An AFTER_COMMIT reaction runs in no transaction, since none can be begun.", ex);
			work.run();
		}
	}

	private static void nest(List<PlatformTransactionManager> managers, DeclaredTransaction declared, Runnable work) {
		if (managers.isEmpty()) {
			work.run();
			return;
		}
		OwnTransaction.run(managers.get(0), declared, () -> {
			nest(managers.subList(1, managers.size()), declared, work);
			return true;
		});
	}

}
