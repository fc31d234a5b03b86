package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.HexFormat;
import java.util.function.Predicate;

import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;

import dev.organic.chemical.internal.Digests;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * Remembers in {@code organic_inbox} which events from other cells have had their effect.
 * Its primary key makes two instances that get one event take turns.
 */
public final class InboxTable {

	private final Database database;

	public InboxTable(Database database) {
		this.database = database;
	}

	/** Makes sure that the table is there, or stops start-up. */
	public void require(String user) {
		database.require(user);
	}

	/**
	 * Runs work in a new transaction that also records the event.
	 * @param work gets what was known of the event, and tells whether deferred reactions
	 * are still to run
	 */
	void receive(String event, Duration remember, Predicate<State> work) {
		String id = idOf(event);
		database.transactions().inNew(() -> {
			State state = insert(id, remember) ? State.NEW
					: database.indexed()
						.query("SELECT deferred FROM organic_inbox WHERE id = ?",
								(row, number) -> row.getBoolean(1) ? State.DEFERRED_UNFINISHED : State.DONE, id)
						.get(0);
			boolean deferred = work.test(state);
			if (deferred != (state == State.DEFERRED_UNFINISHED)) {
				mark(id, deferred);
			}

			return true;
		});
	}

	/**
	 * On PostgreSQL a failed statement would end the transaction. H2 has no ON CONFLICT.
	 */
	private boolean insert(String id, Duration remember) {
		String onConflict = switch (database.dialect()) {
			case POSTGRESQL -> " ON CONFLICT DO NOTHING";
			case H2 -> "";
		};
		try {
			return database.jdbc()
				.sql("INSERT INTO organic_inbox (id, expires_at) VALUES (?, ?)" + onConflict)
				.params(id, Timestamps.of(System.currentTimeMillis() + remember.toMillis()))
				.update() == 1;
		}
		catch (DuplicateKeyException ex) {
			return false;
		}
	}

	private int mark(String id, boolean deferred) {
		return database.indexed().update("UPDATE organic_inbox SET deferred = ? WHERE id = ?", deferred, id);
	}

	/** Records that the deferred reactions have run too. */
	void finish(String event) {
		database.transactions().inNewRepeatable(() -> mark(idOf(event), false));
	}

	public void forgetExpired() {
		database.transactions()
			.inNewRepeatable(() -> database.indexed()
				.update("DELETE FROM organic_inbox WHERE expires_at < ?", Timestamps.of(System.currentTimeMillis())));
	}

	/**
	 * Whether the database cannot be reached. It is asked itself, since a reaction's
	 * failure may come from another one.
	 */
	boolean isOutage(Throwable failure) {
		try {
			database.jdbc().sql("SELECT 1").query(Integer.class).single();
			return false;
		}
		catch (DataAccessException ex) {
			failure.addSuppressed(ex);
			return true;
		}
	}

	private static String idOf(String event) {
		return HexFormat.of().formatHex(Digests.sha256(event), 0, 16);
	}

	/** What is known of an event. */
	enum State {

		NEW, DEFERRED_UNFINISHED, DONE

	}

}
