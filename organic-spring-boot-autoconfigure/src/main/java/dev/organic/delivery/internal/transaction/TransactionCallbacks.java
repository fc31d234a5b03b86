package dev.organic.delivery.internal.transaction;

import org.springframework.core.PriorityOrdered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Passes Spring's callbacks on to an {@link OpenTransaction}, before any other gets them.
 */
final class TransactionCallbacks implements TransactionSynchronization, PriorityOrdered {

	private final OpenTransaction transaction;

	private TransactionCallbacks(OpenTransaction transaction) {
		this.transaction = transaction;
	}

	static void register(OpenTransaction transaction, boolean tracked) {
		TransactionSynchronizationManager.registerSynchronization(new TransactionCallbacks(transaction));
		if (!tracked) {
			TransactionSynchronizationManager.registerSynchronization(new InPlaceOfTracker(transaction));
		}
	}

	static boolean areRegisteredFor(OpenTransaction transaction) {
		return TransactionSynchronizationManager.isSynchronizationActive() && TransactionSynchronizationManager
			.getSynchronizations()
			.stream()
			.anyMatch((each) -> each instanceof TransactionCallbacks callbacks && callbacks.transaction == transaction);
	}

	static boolean areAlone() {
		return TransactionSynchronizationManager.isSynchronizationActive()
				&& TransactionSynchronizationManager.getSynchronizations()
					.stream()
					.allMatch(TransactionCallbacks.class::isInstance);
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

	@Override
	public void suspend() {
		transaction.suspended(true);
	}

	@Override
	public void resume() {
		transaction.suspended(false);
	}

	@Override
	public void savepoint(Object savepoint) {
		transaction.completions().savepoint(savepoint);
	}

	@Override
	public void savepointRollback(Object savepoint) {
		transaction.completions().rollBackTo(savepoint);
	}

	@Override
	public void afterCommit() {
		transaction.ended();
	}

	/** A failure in another's {@code afterCommit} does not skip this one. */
	@Override
	public void afterCompletion(int status) {
		transaction.completed(status);
	}

	/** Comes as late as a callback can, for a manager that has no tracker. */
	private record InPlaceOfTracker(OpenTransaction transaction) implements TransactionSynchronization {

		@Override
		public void beforeCommit(boolean readOnly) {
			transaction.seal();
		}

		/** One that was adopted inside a {@code beforeCommit} has missed that round. */
		@Override
		public void beforeCompletion() {
			try {
				transaction.seal();
			}
			catch (RuntimeException ex) {
				DeliveryLog.get().debug("What an emit left to write waits for the transaction's outcome.", ex);
				transaction.seal();
			}
		}

		@Override
		public void afterCompletion(int status) {
			ThreadTransactions.end(transaction);
		}

	}

}
