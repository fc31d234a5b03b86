package dev.organic.outbox.internal;

import java.time.Duration;
import java.util.HexFormat;
import java.util.function.Predicate;

import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;

import dev.organic.chemical.internal.Digests;
import dev.organic.reaction.internal.Inbox;

/**
 * The {@link Inbox} over {@code organic_inbox}. Its primary key makes two instances that
 * get one event take turns.
 */
public final class JdbcInbox implements Inbox {

	private final Database database;

	public JdbcInbox(Database database) {
		this.database = database;
	}

	@Override
	public void require(String user) {
		database.require(user);
	}

	@Override
	public void receive(String event, Duration remember, Predicate<State> work) {
		String id = idOf(event);
		database.inNewTransaction(() -> {
			State state = insert(id, remember) ? State.NEW
					: database.jdbc()
						.sql("SELECT deferred FROM organic_inbox WHERE id = ?")
						.param(id)
						.query(Boolean.class)
						.single() ? State.DEFERRED_UNFINISHED : State.DONE;
			boolean deferred = work.test(state);
			if (deferred != (state == State.DEFERRED_UNFINISHED)) {
				mark(id, deferred);
			}
			database.checkNotAborted();
			return true;
		});
	}

	/**
	 * On PostgreSQL a failed statement would end the transaction. H2 has no ON CONFLICT.
	 */
	private boolean insert(String id, Duration remember) {
		try {
			return database.jdbc()
				.sql("INSERT INTO organic_inbox (id, expires_at) VALUES (?, ?)"
						+ ((database.dialect() == Dialect.POSTGRESQL) ? " ON CONFLICT DO NOTHING" : ""))
				.params(id, Database.time(System.currentTimeMillis() + remember.toMillis()))
				.update() == 1;
		}
		catch (DuplicateKeyException ex) {
			return false;
		}
	}

	private int mark(String id, boolean deferred) {
		return database.jdbc().sql("UPDATE organic_inbox SET deferred = ? WHERE id = ?").params(deferred, id).update();
	}

	@Override
	public void finish(String event) {
		database.inNewTransaction(() -> mark(idOf(event), false));
	}

	@Override
	public void forgetExpired() {
		database.inNewTransaction(() -> database.jdbc()
			.sql("DELETE FROM organic_inbox WHERE expires_at < ?")
			.param(Database.time(System.currentTimeMillis()))
			.update());
	}

	/** Asks the database itself, since a reaction's failure may come from another one. */
	@Override
	public boolean isOutage(Throwable failure) {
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

}
