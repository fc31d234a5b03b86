package dev.organic.delivery.internal.transaction;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One transaction of this thread: its phase, and what emits have left for its end. */
public final class OpenTransaction {

	private static final Log logger = DeliveryLog.get();

	private final long beganAt = System.nanoTime();

	private final Completions completions = new Completions();

	private final Queue<Runnable> afterCallbacks = new ArrayDeque<>(0);

	private final @Nullable OpenTransaction outer;

	/** Null if its manager has no tracker. */
	private final @Nullable HeldResources resources;

	/** Whether another manager's transaction was open around it. */
	private final boolean enclosed;

	/** That of the method that was running when it began, if it is enclosed. */
	private final @Nullable TransactionStatus around;

	private Phase phase = Phase.OPEN;

	/** Whether Spring's callbacks go elsewhere, or nowhere. */
	private boolean suspended;

	/** Whether the database will answer the commit with a rollback, and say nothing. */
	private boolean doomed;

	OpenTransaction(@Nullable OpenTransaction outer, @Nullable HeldResources resources) {
		this.outer = outer;
		this.resources = resources;
		this.enclosed = TransactionManagers.JDBC && ThreadTransactions.stillBound() != null;
		this.around = enclosed ? JoiningMethods.innermostStatus() : null;
	}

	/**
	 * Returns the outer transaction that a method has joined since this one began, or
	 * else this.
	 */
	OpenTransaction orJoined() {
		TransactionStatus method = enclosed ? JoiningMethods.innermostStatus() : null;
		Object connection = (method != null && method != around) ? JoiningMethods.connectionOf(method) : null;
		OpenTransaction joined = (connection != null) ? ThreadTransactions.holding(connection) : null;
		return (joined != null && !joined.hasEnded()) ? joined : this;
	}

	/**
	 * Whether a statement that is sent to a database now commits with this transaction.
	 */
	public boolean covers(DataSource dataSource) {
		if (isClosed()) {
			return false;
		}
		if (resources != null && resources.isGlobal()) {
			return true;
		}
		Object bound = TransactionSynchronizationManager.getResource(dataSource);
		return bound != null && (holds(bound)
				|| (ThreadTransactions.holding(bound) == null && BoundConnections.isTransactional(bound)));
	}

	/** Whether its manager has no database and no callbacks, as Kafka's has not. */
	public boolean isABrokers() {
		return resources != null && resources.areABrokers();
	}

	boolean isABrokersAndOpen() {
		return resources != null && !hasEnded() && resources.areABrokersAndInUse();
	}

	/** Whether the database has ended it. */
	public boolean isClosed() {
		return phase.compareTo(Phase.CLOSED) >= 0;
	}

	public void add(Completion completion) {
		completions.add(completion);
		if (phase == Phase.SEALED && !doomed) {
			completion.beforeCommit();
		}
	}

	/**
	 * Finds a completion that more can be added to: one that has no savepoint after it,
	 * and whose {@code beforeCommit} is still to come.
	 */
	public @Nullable Completion latest(Predicate<Completion> test) {
		return (phase == Phase.OPEN) ? completions.latest(test) : null;
	}

	/** Has the manager write what it still holds in memory, as JPA does. */
	public void flush() {
		if (resources != null) {
			resources.status().flush();
		}
	}

	/**
	 * Whether it is sure that nothing in this process acts on its commit. Under JPA that
	 * is never sure, since the provider has caches and listeners of its own.
	 */
	public boolean isUnobserved() {
		return completions.isEmpty() && resources != null && BoundConnections.isBareJdbcManager(resources.manager())
				&& TransactionCallbacks.areAlone();
	}

	/** When it began, by {@link System#nanoTime}. */
	public long beganAt() {
		return beganAt;
	}

	/** Hibernate has yet to flush, which writes rows and may emit. */
	void commitBegins() {
		if (resources == null || !resources.aroundHibernatesCommit(this::seal, () -> phase = Phase.CLOSED)) {
			seal();
		}
	}

	void seal() {
		boolean first = phase == Phase.OPEN;
		phase = first ? Phase.SEALED : phase;
		if (completions.isEmpty()) {
			return;
		}
		doomed = isAborted();
		try {
			if (first && !doomed) {
				completions.beforeCommit();
			}
		}
		catch (TransactionException ex) {
			// Spring takes that type for a failed commit, and would not roll back.
			throw new IllegalStateException("Cannot record what the transaction has emitted.", ex);
		}
	}

	private boolean isAborted() {
		return TransactionManagers.JDBC && TransactionSynchronizationManager.getResourceMap()
			.values()
			.stream()
			.anyMatch((bound) -> (holds(bound) || (resources == null && ThreadTransactions.holding(bound) == null))
					&& BoundConnections.isAborted(bound));
	}

	void ended() {
		phase = Phase.COMMITTED;
	}

	void completed(int status) {
		phase = Phase.TELLING;
		if (status == TransactionSynchronization.STATUS_COMMITTED && !doomed) {
			completions.committed();
		}
		else if (!completions.isEmpty()) {
			if (status == TransactionSynchronization.STATUS_UNKNOWN) {
				logger.warn(
						"A transaction that emitted a chemical ended in an unknown state, and counts as rolled back.");
			}
			else if (status == TransactionSynchronization.STATUS_COMMITTED) {
				logger.warn(
						"A transaction caught an SQL error and went on, so PostgreSQL turned its commit into a rollback. "
								+ "Its chemicals reach no deferred reaction. Let the error out, or use a savepoint.");
			}
			completions.rolledBack();
		}
		phase = Phase.COMPLETED;
	}

	/** Queues an action for when its callbacks have run. */
	void afterCallbacks(Runnable action) {
		afterCallbacks.add(action);
	}

	boolean isCompleted() {
		return phase.compareTo(Phase.TELLING) >= 0;
	}

	void callbacksEnded() {
		phase = Phase.UNUSED;
		for (Runnable action = afterCallbacks.poll(); action != null; action = afterCallbacks.poll()) {
			Completions.tell(action);
		}
	}

	<T> T without(Supplier<T> work) {
		return Objects.requireNonNull(resources).without(phase == Phase.UNUSED, work);
	}

	void suspended(boolean suspended) {
		this.suspended = suspended;
	}

	Completions completions() {
		return completions;
	}

	@Nullable OpenTransaction outer() {
		return outer;
	}

	@Nullable PlatformTransactionManager manager() {
		return (resources != null) ? resources.manager() : null;
	}

	boolean hasEnded() {
		return phase.compareTo(Phase.COMMITTED) >= 0;
	}

	boolean takesCallbacks() {
		return !suspended && !isCompleted();
	}

	boolean isQueueing() {
		return phase == Phase.TELLING || (phase == Phase.COMPLETED && !afterCallbacks.isEmpty());
	}

	boolean isDoomed() {
		return doomed;
	}

	boolean isBound() {
		return resources != null && resources.areBound();
	}

	boolean holds(Object resource) {
		return resources != null && resources.contains(resource);
	}

	boolean isOf(TransactionExecution execution) {
		return resources != null && resources.status() == execution;
	}

	/** Whether it is over, though its end was never reported. */
	boolean isStale() {
		return (resources != null) ? resources.status().isCompleted()
				: takesCallbacks() && !TransactionCallbacks.areRegisteredFor(this);
	}

	private enum Phase {

		OPEN,

		/** Only the commit is left. What is added now is prepared for it at once. */
		SEALED,

		/** The database has ended it, and Spring does not know yet. */
		CLOSED,

		/** The {@code afterCommit} callbacks run. */
		COMMITTED,

		/** The completions are being told. */
		TELLING,

		/** The {@code afterCompletion} callbacks run. */
		COMPLETED,

		/** None of the application's code uses it any more. */
		UNUSED

	}

}
