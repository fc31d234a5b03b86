package dev.organic.outbox.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.Predicate;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.chemical.Chemical;
import dev.organic.delivery.internal.PageLimit;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.Outbox.Entry;
import dev.organic.outbox.internal.wait.WaitTable;

/** The {@link Outbox} over its table. Where the tables do not exist, it is empty. */
final class JdbcOutbox implements Outbox {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final OutboxTable table;

	private final Payloads payloads;

	private final RowRecorder recorder;

	private final Predicate<String> known;

	private final Predicate<String> relayed;

	private final WaitTable waits;

	private final DatabaseClock clock;

	JdbcOutbox(OutboxTable table, Payloads payloads, RowRecorder recorder, DurableReactions reactions,
			DatabaseClock clock) {
		this.waits = new WaitTable(table.database());
		this.clock = clock;
		this.table = table;
		this.payloads = payloads;
		this.recorder = recorder;
		this.known = reactions.ids()::contains;
		this.relayed = reactions::hasRelay;
	}

	@Override
	public Counts counts() {
		if (!table.database().hasTables()) {
			return new Counts(0, 0, 0, 0);
		}
		recorder.show();
		List<OutboxTable.Tally> tallies = table.tallies();
		return new Counts(tallies.stream().mapToLong(OutboxTable.Tally::pending).sum(),
				tallies.stream().mapToLong(OutboxTable.Tally::dead).sum(), table.countWaiting(),
				tallies.stream()
					.filter((tally) -> !known.test(tally.reaction()))
					.mapToLong(OutboxTable.Tally::pending)
					.sum());
	}

	@Override
	public List<Entry> list(int offset, int limit) {
		return list(false, offset, limit);
	}

	@Override
	public List<Entry> deadLetters(int offset, int limit) {
		return list(true, offset, limit);
	}

	private List<Entry> list(boolean deadOnly, int offset, int limit) {
		PageLimit.check(offset, limit);
		recorder.show();
		return table.database().hasTables() ? table.list(deadOnly, offset, limit, this::entry) : List.of();
	}

	private Entry entry(ResultSet row, int number) throws SQLException {
		String reaction = row.getString("reaction");
		State pending = row.getBoolean("waiting") ? State.WAITING : State.PENDING;
		State state = (row.getObject("due_at") == null) ? State.DEAD
				: (known.test(reaction) ? pending : State.ORPHANED);
		return new Entry(row.getLong("id"), reaction, row.getString("chemical_key"), chemicalOf(row), state,
				row.getInt("attempts"), table.database().times().read(row, "created_at"), row.getString("error"));
	}

	private Chemical chemicalOf(ResultSet row) throws SQLException {
		return Chemical
			.from(payloads.readLeniently(row.getString("chemical_type"), table.database().format().read(row)));
	}

	@Override
	public long scheduled() {
		recorder.show();
		return table.database().hasTimeTables() ? waits.count() : 0;
	}

	@Override
	public List<ScheduledCall> scheduled(int offset, int limit) {
		PageLimit.check(offset, limit);
		recorder.show();
		return !table.database().hasTimeTables() ? List.of()
				: waits.list(offset, limit,
						(row, number) -> new ScheduledCall(row.getString("reaction"), row.getString("chemical_key"),
								chemicalOf(row), table.database().times().read(row, "created_at"),
								table.database().times().read(row, "due_at")));
	}

	@Override
	public boolean retry(long id) {
		return change(id, (row) -> table.retry(row, relayed, clock.exactMillis()), "retried");
	}

	@Override
	public boolean discard(long id) {
		return change(id, (row) -> table.discard(row, relayed, clock.exactMillis()), "discarded");
	}

	private boolean change(long id, LongFunction<Optional<Lane>> change, String done) {
		Optional<Lane> lane = table.database().hasTables() ? change.apply(id) : Optional.empty();
		lane.ifPresent((changed) -> {
			logger.info("Outbox row " + id + " was " + done + ".");
			recorder.wake(changed, null);
		});
		return lane.isPresent();
	}

}
