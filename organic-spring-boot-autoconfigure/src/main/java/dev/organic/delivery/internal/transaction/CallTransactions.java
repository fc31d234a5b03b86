package dev.organic.delivery.internal.transaction;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;

import org.jspecify.annotations.Nullable;

/**
 * The open transactions of a call that has a time limit, so that another thread can end
 * them. A transaction leaves before it commits or rolls back, and so before its
 * connection can be anyone else's.
 */
public final class CallTransactions {

	private static final ThreadLocal<@Nullable CallTransactions> CURRENT = new ThreadLocal<>();

	private final Map<OpenTransaction, DatabaseSession> sessions = new ConcurrentHashMap<>(2);

	private final Lock lock;

	private final Runnable veto;

	private @Nullable CallTransactions outer;

	/**
	 * Makes one.
	 * @param lock is held while a session leaves, and while it is acted on
	 * @param veto throws if the call may no longer commit
	 */
	public CallTransactions(Lock lock, Runnable veto) {
		this.lock = lock;
		this.veto = veto;
	}

	/** Takes this thread's transaction, and those that it begins from now on. */
	public void enter() {
		outer = CURRENT.get();
		CURRENT.set(this);
		OpenTransaction open = Transactions.SUPPORTED ? ThreadTransactions.current() : null;
		if (open != null) {
			began(open);
		}
	}

	public void leave() {
		sessions.clear();
		CURRENT.set(outer);
	}

	static void began(OpenTransaction transaction) {
		CallTransactions call = CURRENT.get();
		DatabaseSession session = (call != null && TransactionManagers.JDBC) ? DatabaseSession.of(transaction.manager())
				: null;
		if (call != null && session != null) {
			call.sessions.put(transaction, session);
		}
	}

	/** Throws if it is about to commit and may not. */
	static void ends(OpenTransaction transaction, boolean commits) {
		CallTransactions call = CURRENT.get();
		if (call != null) {
			call.locked(() -> call.sessions.remove(transaction));
			if (commits) {
				call.veto.run();
			}
		}
	}

	public void cancelStatements() {
		for (DatabaseSession session : List.copyOf(sessions.values())) {
			session.cancelStatement((cancel) -> {
				// Whoever abandons the call has the lock, cancels the statement too,
				// and may need the connection that this holds.
				if (lock.tryLock()) {
					try {
						if (sessions.containsValue(session)) {
							cancel.run();
						}
					}
					finally {
						lock.unlock();
					}
				}
			});
		}
	}

	public void closeConnections() {
		locked(() -> {
			sessions.values().forEach(DatabaseSession::close);
			sessions.clear();
		});
	}

	private void locked(Runnable step) {
		lock.lock();
		try {
			step.run();
		}
		finally {
			lock.unlock();
		}
	}

}
