package dev.organic.delivery.internal.transaction;

import java.util.function.Predicate;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The transactions of this thread, innermost first. One stays here from its beginning
 * until its last callback has run.
 * <p>
 * A manager with a {@link TransactionTracker} reports its transactions. That of any other
 * is adopted at its first emit, and what it holds is then not known.
 */
public final class ThreadTransactions {

	private static final ThreadLocal<@Nullable OpenTransaction> INNERMOST = new ThreadLocal<>();

	private ThreadTransactions() {
	}

	/**
	 * The emitter's transaction: the innermost that has yet to end and is not suspended.
	 */
	public static @Nullable OpenTransaction current() {
		OpenTransaction synchronizing = synchronizing();
		return (synchronizing != null && !synchronizing.hasEnded()) ? synchronizing : withoutCallbacks();
	}

	/** Also takes one that has committed, as long as it has not told its completions. */
	static @Nullable OpenTransaction currentOrCommitted() {
		OpenTransaction synchronizing = synchronizing();
		return (synchronizing != null && !(synchronizing.hasEnded() && synchronizing.isDoomed())) ? synchronizing
				: withoutCallbacks();
	}

	private static @Nullable OpenTransaction withoutCallbacks() {
		OpenTransaction innermost = innermost();
		return (innermost != null && innermost.isABrokersAndOpen()) ? innermost : stillBound();
	}

	/** The manager of the transaction whose callbacks are running, if that is known. */
	static @Nullable PlatformTransactionManager endedManager() {
		OpenTransaction innermost = innermost();
		return (innermost != null && innermost.hasEnded()) ? innermost.manager() : null;
	}

	/** The one with which Spring would register a callback now. */
	private static @Nullable OpenTransaction synchronizing() {
		if (!TransactionSynchronizationManager.isActualTransactionActive()
				|| !TransactionSynchronizationManager.isSynchronizationActive()) {
			return null;
		}
		OpenTransaction innermost = innermost();
		if (innermost != null && innermost.takesCallbacks()) {
			return innermost.orJoined();
		}
		// Inside a manager that has no callbacks, such as Kafka's, a method that only
		// joins an outer transaction gets its own.
		return (stillBound() != null && !hasUnknownConnection()) ? null : begin(null);
	}

	private static boolean hasUnknownConnection() {
		return TransactionManagers.JDBC && TransactionSynchronizationManager.getResourceMap()
			.values()
			.stream()
			.anyMatch((bound) -> holding(bound) == null && BoundConnections.isTransactional(bound));
	}

	/**
	 * Another manager suspends a transaction's callbacks, but leaves its connection
	 * bound.
	 */
	public static @Nullable OpenTransaction stillBound() {
		return find((each) -> !each.hasEnded() && each.isBound());
	}

	/**
	 * Whether this thread is in none, and one that has been set aside has a connection.
	 */
	static boolean isBesideSuspended() {
		OpenTransaction innermost = innermost();
		return innermost != null && !innermost.hasEnded() && !innermost.isABrokers() && stillBound() == null
				&& !TransactionSynchronizationManager.isActualTransactionActive();
	}

	/** The transaction that is known to have bound a resource. */
	static @Nullable OpenTransaction holding(Object resource) {
		return find((each) -> each.holds(resource));
	}

	static @Nullable OpenTransaction of(TransactionExecution execution) {
		return find((each) -> each.isOf(execution));
	}

	private static @Nullable OpenTransaction find(Predicate<OpenTransaction> test) {
		OpenTransaction each = innermost();
		while (each != null && !test.test(each)) {
			each = each.outer();
		}
		return each;
	}

	/**
	 * Spring tells no listener when a callback fails a commit with certain exceptions.
	 */
	private static @Nullable OpenTransaction innermost() {
		OpenTransaction innermost = INNERMOST.get();
		while (innermost != null && innermost.isStale()) {
			innermost = innermost.outer();
			INNERMOST.set(innermost);
		}
		return innermost;
	}

	static OpenTransaction begin(@Nullable HeldResources resources) {
		OpenTransaction transaction = new OpenTransaction(innermost(), resources);
		INNERMOST.set(transaction);
		if (resources == null || resources.status().isNewSynchronization()) {
			TransactionCallbacks.register(transaction, resources != null);
		}
		else {
			transaction.suspended(true);
		}
		return transaction;
	}

	static void end(OpenTransaction transaction) {
		try {
			transaction.callbacksEnded();
		}
		finally {
			INNERMOST.set(transaction.outer());
		}
	}

	/**
	 * Runs an action now, or from a completion, when the application's callbacks have run
	 * too. It never overtakes another that waits for that.
	 */
	public static void afterCallbacks(Runnable action) {
		OpenTransaction innermost = innermost();
		if (innermost != null && innermost.isQueueing()) {
			innermost.afterCallbacks(action);
		}
		else {
			action.run();
		}
	}

	/**
	 * Runs work as if a transaction whose callbacks are running had been cleaned up: its
	 * connection is back in the pool, and nothing of it is bound.
	 */
	static <T> T withoutEnded(Supplier<T> work) {
		OpenTransaction ended = find((each) -> each.hasEnded() && each.isBound());
		return (ended != null) ? ended.without(work) : work.get();
	}

}
