package dev.organic.delivery.internal.transaction;

/** What an emit has left to do when its transaction ends. */
public interface Completion {

	static Completion onCommit(Runnable action) {
		return of(action, () -> {
		});
	}

	static Completion onRollback(Runnable undo) {
		return of(() -> {
		}, undo);
	}

	static Completion of(Runnable committed, Runnable rolledBack) {
		return new Completion() {

			@Override
			public void committed() {
				committed.run();
			}

			@Override
			public void rolledBack() {
				rolledBack.run();
			}

		};
	}

	/**
	 * Runs after the transaction's last write, while it still has its locks. Whatever is
	 * numbered here is therefore in the order of the commits. A failure rolls the
	 * transaction back. It is left out where the emit came too late for it.
	 */
	default void beforeCommit() {
	}

	/** Runs before a nested transaction begins, if none has begun since the emit. */
	default void beforeSavepoint() {
	}

	void committed();

	/** Also runs at the rollback to an earlier savepoint. The last emit's runs first. */
	void rolledBack();

}
