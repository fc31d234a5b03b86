package dev.organic.delivery.internal.transaction;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * The emitter's transaction, in an application that may have no transaction support at
 * all.
 */
public interface Transactions {

	/** Whether Spring's transaction support is there. */
	boolean SUPPORTED = ClassUtils.isPresent("org.springframework.transaction.PlatformTransactionManager",
			Transactions.class.getClassLoader());

	static Transactions of(ListableBeanFactory beans) {
		return SUPPORTED ? new SpringTransactions(beans) : new Transactions() {

			@Override
			public void onCompletion(Completion completion) {
				completion.committed();
			}

			@Override
			public void afterCallbacks(Runnable action) {
				action.run();
			}

			@Override
			public void inOwnTransaction(DeclaredTransaction declared, Runnable work) {
				work.run();
			}

		};
	}

	/**
	 * Returns what made a transaction roll back, where the rollback's own failure hides
	 * it.
	 */
	static Throwable behindRollback(Throwable failure) {
		return SUPPORTED ? SpringTransactions.behindRollback(failure) : failure;
	}

	/**
	 * Tells of the end of this thread's transaction. With none, that is a commit at once.
	 */
	void onCompletion(Completion completion);

	/**
	 * Runs an action now, or from a completion, when the application's callbacks have run
	 * too.
	 */
	void afterCallbacks(Runnable action);

	/**
	 * Runs work that follows a commit. The finished transaction is still bound to the
	 * thread, and writes that joined it would be lost. Where there was no commit, it may
	 * begin no transaction.
	 */
	void inOwnTransaction(DeclaredTransaction declared, Runnable work);

}
