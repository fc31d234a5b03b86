package dev.organic.delivery.internal.transaction;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.ClassUtils;

/**
 * The emitter's transaction, in an application that may have no transaction support at
 * all.
 */
public interface Transactions {

	static Transactions of(BeanFactory beans) {
		boolean present = ClassUtils.isPresent("org.springframework.transaction.PlatformTransactionManager",
				Transactions.class.getClassLoader());
		return present ? new SpringTransactions(beans) : new Transactions() {
			@Override
			public void onCompletion(Runnable committed, Runnable rolledBack) {
				committed.run();
			}

			@Override
			public void inOwnTransaction(Runnable work) {
				work.run();
			}
		};
	}

	/**
	 * Runs one of the two when this thread's transaction has ended, or the first at once
	 * if there is none.
	 */
	void onCompletion(Runnable committed, Runnable rolledBack);

	/**
	 * Runs work that follows a commit. The finished transaction is still bound to the
	 * thread, and writes that joined it would be lost.
	 */
	void inOwnTransaction(Runnable work);

}
