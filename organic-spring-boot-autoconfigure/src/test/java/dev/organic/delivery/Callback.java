package dev.organic.delivery;

import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The moments at which Spring calls a transaction's synchronizations. */
enum Callback {

	BEFORE_COMMIT, BEFORE_COMPLETION, AFTER_COMMIT, AFTER_COMPLETION;

	/** Runs work at this moment of the open transaction, after the callbacks so far. */
	void register(Runnable work) {
		register(Ordered.LOWEST_PRECEDENCE, work);
	}

	void register(int order, Runnable work) {
		TransactionSynchronizationManager.registerSynchronization(new Synchronization(this, order, work));
	}

	private record Synchronization(Callback moment, int order, Runnable work) implements TransactionSynchronization {

		@Override
		public int getOrder() {
			return order;
		}

		@Override
		public void beforeCommit(boolean readOnly) {
			reach(BEFORE_COMMIT);
		}

		@Override
		public void beforeCompletion() {
			reach(BEFORE_COMPLETION);
		}

		@Override
		public void afterCommit() {
			reach(AFTER_COMMIT);
		}

		@Override
		public void afterCompletion(int status) {
			reach(AFTER_COMPLETION);
		}

		private void reach(Callback now) {
			if (now == moment) {
				work.run();
			}
		}

	}

}
