package dev.organic.synapse.internal.receive;

import java.time.Duration;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;

import org.springframework.dao.DuplicateKeyException;

import dev.organic.chemical.internal.Digests;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.Database;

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
	 * @throws PostponedException if it failed before the work began
	 */
	void receive(String event, Duration remember, Predicate<State> work) {
		String id = idOf(event);
		AtomicBoolean begun = new AtomicBoolean();
		try {
			database.transactions().inNew(() -> {
				State state = insert(id, remember) ? State.NEW
						: database.indexed()
							.query("SELECT deferred FROM organic_inbox WHERE id = ?",
									(row, number) -> row.getBoolean(1) ? State.DEFERRED_UNFINISHED : State.DONE, id)
							.get(0);
				begun.set(true);
				boolean deferred = work.test(state);
				if (deferred != (state == State.DEFERRED_UNFINISHED)) {
					mark(id, deferred);
				}
				return true;
			});
		}
		catch (RuntimeException ex) {
			throw begun.get() ? ex : new PostponedException(Transactions.behindRollback(ex));
		}
	}

	/**
	 * On PostgreSQL a failed statement would end the transaction. The others have no ON
	 * CONFLICT.
	 */
	private boolean insert(String id, Duration remember) {
		String onConflict = switch (database.dialect()) {
			case POSTGRESQL -> " ON CONFLICT DO NOTHING";
			case H2, MYSQL -> "";
		};
		try {
			return database.jdbc()
				.sql("INSERT INTO organic_inbox (id, expires_at) VALUES (?, ?)" + onConflict)
				.params(id, database.times().of(System.currentTimeMillis() + remember.toMillis()))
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
		orPostpone(() -> mark(idOf(event), false));
	}

	private void orPostpone(Supplier<?> work) {
		try {
			database.transactions().inNewRepeatable(work);
		}
		catch (RuntimeException ex) {
			throw new PostponedException(Transactions.behindRollback(ex));
		}
	}

	/** Keeps events for longer, if they are there. */
	public void renew(Collection<String> events, Duration remember) {
		Object until = database.times().of(System.currentTimeMillis() + remember.toMillis());
		// Sorted, so that two instances lock them in one order.
		List<String> ids = events.stream().map(InboxTable::idOf).sorted().toList();
		database.transactions()
			.inNewRepeatable(() -> database.transactions()
				.onConnection("Renewing the inbox",
						(connection) -> database.indexed()
							.batch(connection, "UPDATE organic_inbox SET expires_at = ? WHERE id = ?", ids,
									(id) -> new Object[] { until, id })));
	}

	public void forgetExpired() {
		database.transactions().inNewRepeatable(() -> {
			database.deleteAll("organic_inbox", "expires_at < ?", database.times().of(System.currentTimeMillis()));
			return true;
		});
	}

	/**
	 * Tries a write, since a reaction's failure may come from another database, and one
	 * that is read-only still answers.
	 * @throws PostponedException if that fails
	 */
	void requireWritable() {
		String id = idOf(UUID.randomUUID().toString());
		orPostpone(() -> insert(id, Duration.ZERO)
				&& database.indexed().update("DELETE FROM organic_inbox WHERE id = ?", id) == 1);
	}

	private static String idOf(String event) {
		return HexFormat.of().formatHex(Digests.sha256(event), 0, 16);
	}

	/** What is known of an event. */
	enum State {

		NEW, DEFERRED_UNFINISHED, DONE

	}

}
