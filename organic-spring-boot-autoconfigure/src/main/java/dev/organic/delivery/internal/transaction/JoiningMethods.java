package dev.organic.delivery.internal.transaction;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.datasource.JdbcTransactionObjectSupport;
import org.springframework.transaction.NoTransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.DefaultTransactionStatus;

/**
 * Finds a {@code @Transactional} method that has joined an outer transaction from inside
 * another manager's. No listener hears of that, but what it emits belongs with what it
 * writes.
 */
final class JoiningMethods {

	private JoiningMethods() {
	}

	/**
	 * That of the innermost such method on this thread, whether it has joined or begun
	 * one.
	 */
	static @Nullable TransactionStatus innermostStatus() {
		try {
			return TransactionAspectSupport.currentTransactionStatus();
		}
		catch (NoTransactionException ex) {
			return null;
		}
	}

	/** Returns the holder of the connection that a method has joined, if it has. */
	static @Nullable Object connectionOf(@Nullable TransactionStatus status) {
		return (status instanceof DefaultTransactionStatus joined && joined.hasTransaction()
				&& !joined.isNewTransaction() && joined.getTransaction() instanceof JdbcTransactionObjectSupport jdbc
				&& jdbc.hasConnectionHolder()) ? jdbc.getConnectionHolder() : null;
	}

}
