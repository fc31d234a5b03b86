package dev.organic.outbox.internal.wait;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.IncorrectUpdateSemanticsDataAccessException;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.SqlArrays;
import dev.organic.jdbc.internal.database.Timestamps;

/**
 * The SQL of {@code organic_wait}, but for its inserts.
 * <p>
 * An emitter only ever adds rows, also to cancel or replace. So it takes no lock, cannot
 * deadlock or fail to serialize, and misses nothing that its snapshot does not show.
 * Whoever moves a row to the outbox first looks for a later one that makes it void. Waits
 * have a table of their own, so that nothing that reads the outbox pays for them.
 */
public final class WaitTable {

	/** Of one page of due rows, and of each read for one key. */
	static final int MAX_ROWS = 200;

	private static final String SELECT = "SELECT id, slot, lane, reaction, kind, emit_order, look_at, due_at, cap_at FROM organic_wait WHERE ";

	private static final String COPIED = "lane, reaction, chemical_key, chemical_type, context, payload, shape, application";

	private final Database database;

	private final long owner;

	public WaitTable(Database database) {
		this.database = database;
		this.owner = Payloads.hash(List.of(database.application()));
	}

	/** Stands for this application in an index. */
	public long owner() {
		return owner;
	}

	public long slotOf(long lane) {
		return lane ^ owner;
	}

	/** Returns when a row next needs a look, or the highest number. */
	long nextLook() {
		return database.indexed()
			.query("SELECT look_at FROM organic_wait WHERE owner = ? ORDER BY owner, look_at, id LIMIT 1",
					(row, number) -> database.times().millisOrNever(row, "look_at"), owner)
			.stream()
			.findFirst()
			.orElse(Long.MAX_VALUE);
	}

	/** Returns the next rows that need a look, after one or from the start. */
	List<WaitRow> page(@Nullable WaitRow after, long now) {
		Object from = database.times().of((after != null) ? after.lookAt() : 0);
		return database.indexed()
			.query(SELECT
					+ "owner = ? AND look_at >= ? AND look_at <= ? AND (look_at > ? OR id > ?) ORDER BY owner, look_at, id LIMIT "
					+ MAX_ROWS, this::read, owner, from, database.times().of(now), from,
					(after != null) ? after.id() : 0);
	}

	/** Returns the cancels and debounces of some slots. */
	Map<Long, List<WaitRow>> marks(Collection<Long> slots) {
		return inEach(slots.stream().collect(Collectors.toMap((slot) -> slot, (slot) -> Long.MAX_VALUE)), "kind > 0");
	}

	/** Returns the plain waits of some slots, each up to a place in the order. */
	Map<Long, List<WaitRow>> waitsBefore(Map<Long, Long> orders) {
		return inEach(orders, "kind = 0");
	}

	private Map<Long, List<WaitRow>> inEach(Map<Long, Long> orders, String kind) {
		String select = SELECT + "slot = %s AND " + kind + " AND emit_order < %s LIMIT " + MAX_ROWS;
		List<Map.Entry<Long, Long>> wanted = List.copyOf(orders.entrySet());
		Stream<WaitRow> rows = (database.dialect() == Dialect.POSTGRESQL && !wanted.isEmpty())
				? database.indexed()
					.query("SELECT r.* FROM unnest(" + SqlArrays.NUMBERS + ", " + SqlArrays.NUMBERS
							+ ") w(s, o), LATERAL (" + select.formatted("s", "o") + ") r", this::read,
							SqlArrays.numbers(wanted, Map.Entry::getKey),
							SqlArrays.numbers(wanted, Map.Entry::getValue))
					.stream()
				: wanted.stream()
					.flatMap((each) -> database.indexed()
						.query(select.formatted("?", "?"), this::read, each.getKey(), each.getValue())
						.stream());
		return rows.collect(Collectors.groupingBy(WaitRow::slot));
	}

	/** Whether a key has a cancel that was emitted after a place in the order. */
	public boolean isCancelled(long lane, long order) {
		return !database.indexed()
			.query("SELECT id FROM organic_wait WHERE slot = ? AND kind = 2 AND emit_order > ? LIMIT 1",
					(row, number) -> true, slotOf(lane), order)
			.isEmpty();
	}

	private WaitRow read(ResultSet row, int number) throws SQLException {
		Timestamps times = database.times();
		return new WaitRow(row.getLong("id"), row.getLong("slot"), row.getLong("lane"), row.getString("reaction"),
				times.millisOrNever(row, "look_at"),
				new WaitTerms(WaitKind.of(row.getInt("kind")), row.getLong("emit_order"),
						times.millisOrNever(row, "due_at"), times.millisOrNever(row, "cap_at")));
	}

	/**
	 * Locks those that are there and idle, and returns them as they are now. Each goes by
	 * its key, or MySQL would lock gaps.
	 */
	Set<WaitRow> lock(List<Long> ids) {
		String one = SELECT + "id = %s FOR UPDATE SKIP LOCKED";
		return new HashSet<>((database.dialect() == Dialect.POSTGRESQL && !ids.isEmpty())
				? database.indexed()
					.query("SELECT r.* FROM unnest(" + SqlArrays.NUMBERS + ") wanted, LATERAL ("
							+ one.formatted("wanted") + ") r", this::read, SqlArrays.numbers(ids, (each) -> each))
				: ids.stream()
					.flatMap((each) -> database.indexed().query(one.formatted("?"), this::read, each).stream())
					.toList());
	}

	/**
	 * Copies locked rows to the outbox, in this order. Their chemicals stay in the
	 * database.
	 */
	void fire(List<WaitRow> rows) {
		int[] copied = change(
				"INSERT INTO organic_outbox (created_at, due_at, " + COPIED
						+ ") SELECT %1$s, %1$s, ".formatted(moment()) + COPIED + " FROM organic_wait WHERE id = ?",
				rows,
				(row) -> new Object[] { database.times().of(row.terms().dueAt()), database.times().of(0), row.id() });
		if (IntStream.of(copied).anyMatch((count) -> count == 0)) {
			throw new IncorrectUpdateSemanticsDataAccessException(
					"The database did not take a call that is due. Has organic_outbox a trigger or a rule that drops rows?");
		}
	}

	private String moment() {
		return (database.dialect() == Dialect.MYSQL) ? "?" : "CAST(? AS TIMESTAMP WITH TIME ZONE)";
	}

	void delete(List<WaitRow> rows) {
		change("DELETE FROM organic_wait WHERE id = ?", rows, (row) -> new Object[] { row.id() });
	}

	void update(List<WaitRow> rows) {
		Timestamps times = database.times();
		// A cancel has no chemical, even if it was a debounce before.
		rows.stream()
			.collect(Collectors.partitioningBy((row) -> row.kind() == WaitKind.CANCEL))
			.forEach((cancels, some) -> change("UPDATE organic_wait SET look_at = ?, due_at = ?, cap_at = ?"
					+ (cancels ? ", kind = 2, payload = '{}', shape = NULL, context = NULL" : "") + " WHERE id = ?",
					some, (row) -> new Object[] { times.of(row.lookAt()), times.of(row.terms().dueAt()),
							times.of(row.terms().capAt()), row.id() }));
	}

	private int[] change(String sql, List<WaitRow> rows, Function<WaitRow, Object[]> parameters) {
		return rows.isEmpty() ? new int[0]
				: database.transactions()
					.onConnection("Settling waits",
							(connection) -> database.indexed().counted(connection, sql, rows, parameters));
	}

	/** Deletes what was written after a moment. */
	public void forgetAfter(long millis) {
		database.deleteAll("organic_wait", "owner = ? AND created_at > ?", owner, database.times().of(millis));
	}

}
