package dev.organic.jdbc.internal.timer;

import java.util.List;
import java.util.Locale;

import org.springframework.dao.DuplicateKeyException;

import dev.organic.cell.internal.SharedTicks;
import dev.organic.cell.internal.TickSchedule;
import dev.organic.cell.internal.Ticks;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Payloads;

/** The SQL of {@code organic_timer}, which has one row for each shared timer. */
public record TimerTable(Database database, DatabaseClock clock) implements SharedTicks {

	private static final String SELECT = "SELECT ticked_at, runs FROM organic_timer WHERE id = ?";

	@Override
	public Ticks of(String name, TickSchedule schedule) {
		database.requireTimeTables("The timer " + name + ", with scope: cell,");
		return new TableTicks(this, name, schedule);
	}

	/** Reads a timer's row. A new timer counts from now. */
	State read(String name, long now) {
		List<State> found = database.transactions().inNewRepeatable(() -> select(SELECT, name));
		if (!found.isEmpty()) {
			return found.get(0);
		}
		try {
			database.transactions()
				.inNewRepeatable(() -> database.indexed()
					.update("INSERT INTO organic_timer (id, name, application, ticked_at, runs) VALUES (?, ?, ?, ?, 0)",
							idOf(name), name, database.application(), database.times().of(now)));
			return new State(now, 0);
		}
		catch (DuplicateKeyException ex) {
			return read(name, now);
		}
	}

	/**
	 * Changes a row in a transaction of its own, if it is as expected and no tick has it.
	 */
	boolean change(String name, State expected, State next) {
		return database.transactions().inNewRepeatable(() -> isIdle(name, expected) && write(name, next));
	}

	/**
	 * Locks a row for this thread's transaction, if it is as expected and no tick has it.
	 */
	boolean isIdle(String name, State expected) {
		return select(SELECT + " FOR UPDATE SKIP LOCKED", name).contains(expected);
	}

	/**
	 * As {@link #isIdle}, for the instance that has begun the tick. Others hold it only
	 * to look.
	 */
	boolean lock(String name, State expected) {
		if (database.dialect() == Dialect.POSTGRESQL) {
			// The transaction is idle while a reaction works elsewhere.
			database.jdbc().sql("SET LOCAL idle_in_transaction_session_timeout = 0").update();
		}
		return select(SELECT + " FOR UPDATE", name).contains(expected);
	}

	boolean write(String name, State state) {
		database.indexed()
			.update("UPDATE organic_timer SET ticked_at = ?, runs = ? WHERE id = ?",
					database.times().of(state.tickedAt()), state.runs(), idOf(name));
		return true;
	}

	private List<State> select(String sql, String name) {
		return database.indexed()
			.query(sql,
					(row, number) -> new State(database.times().millisOrNever(row, "ticked_at"), row.getInt("runs")),
					idOf(name));
	}

	/** DNA's keys may come in any letter case. */
	private long idOf(String name) {
		return Payloads.hash(List.of(database.application(), name.toLowerCase(Locale.ROOT)));
	}

	/**
	 * A timer's row.
	 *
	 * @param tickedAt when its last tick ended
	 * @param runs how often the next has been begun
	 */
	record State(long tickedAt, int runs) {

	}

}
