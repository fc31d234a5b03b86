package dev.organic.plasma.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * What is known of the row in which the journal keeps a stored chemical. The chemical can
 * be taken by another thread before that row is committed, and two transactions cannot
 * delete each other's rows. So whichever of the two commits last deletes it.
 */
public final class JournalRow {

	/** Fixed once the chemical is in the store. */
	long id;

	private @Nullable Object inserter;

	private boolean saved;

	private long savedAt;

	private boolean removed;

	private boolean gone;

	JournalRow(long id) {
		this.id = id;
	}

	static JournalRow restored(long id) {
		JournalRow row = new JournalRow(id);
		row.saved();
		return row;
	}

	/** Rises in the order of storing, across instances and restarts. */
	public long id() {
		return id;
	}

	/** Notes the transaction that inserts it. */
	public synchronized void savingIn(Object transaction) {
		inserter = transaction;
	}

	/** Whether its insert is committed, or is that of a transaction. */
	public synchronized boolean isVisibleTo(Object transaction) {
		return saved || inserter == transaction;
	}

	/** Notes that its insert has committed, and tells whether a removal came first. */
	public synchronized boolean saved() {
		saved = true;
		inserter = null;
		savedAt = System.nanoTime();
		return removed;
	}

	/** Notes that a removal has committed, and tells whether its insert came first. */
	public synchronized boolean removed() {
		removed = true;
		return saved;
	}

	/**
	 * Notes that a transaction did not find it, and tells whether that means that another
	 * instance has removed it.
	 * @param seenUpTo the moment, by {@link System#nanoTime}, up to which it sees all
	 * commits
	 */
	public synchronized boolean missed(long seenUpTo) {
		gone = saved && !removed && savedAt - seenUpTo < 0;
		return gone;
	}

	synchronized boolean isGone() {
		return gone;
	}

}
