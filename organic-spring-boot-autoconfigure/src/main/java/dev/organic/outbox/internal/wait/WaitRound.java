package dev.organic.outbox.internal.wait;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.jdbc.internal.database.Database;

/**
 * One pass over the rows whose time has come, a page to a transaction. Any number of
 * instances may make one at once: a key's rows change only if all of them could be
 * locked, and are still as they were read.
 */
final class WaitRound {

	/** A round ends when others hold so many keys. */
	private static final int MAX_HELD = 10_000;

	/** How long a due call is left to an instance that has its reaction. */
	private static final long GRACE_MILLIS = 2000;

	/** The slots that must wait, so that their later rows overtake nothing. */
	private final Set<Long> held = new HashSet<>();

	private final Database database;

	private final WaitTable table;

	private final WaitKeeper.Outlet outlet;

	private final long now;

	/**
	 * Makes one.
	 * @param now a moment that has passed, so that every cancel from before it is seen
	 */
	WaitRound(Database database, WaitTable table, WaitKeeper.Outlet outlet, long now) {
		this.database = database;
		this.table = table;
		this.outlet = outlet;
		this.now = now;
	}

	/** Returns whether it changed anything. */
	boolean run(BooleanSupplier goOn) {
		boolean changed = false;
		WaitRow after = null;
		while (held.size() < MAX_HELD && goOn.getAsBoolean()) {
			WaitRow from = after;
			Page page = database.transactions().inNewRepeatable(() -> settle(table.page(from, now)));
			page.fired().forEach((row) -> outlet.fired(row.reaction(), row.lane()));
			held.addAll(page.held());
			changed |= !page.settled().isEmpty();
			// A key with more rows than one read takes is settled in several steps.
			if (page.settled().stream().allMatch(Settlement::whole)) {
				if (page.last() == null) {
					break;
				}
				after = page.last();
			}
		}
		return changed;
	}

	private Page settle(List<WaitRow> due) {
		Map<Long, Settlement> settlements = decide(due.stream().filter((row) -> !held.contains(row.slot())).toList());
		Set<Long> left = new HashSet<>(settlements.keySet());
		settlements.values()
			.removeIf((each) -> each.read().isEmpty() || each.fired().stream().anyMatch(this::isLeftToOthers));
		// The first row decides, or two instances could each get a part of a key's rows.
		keepLocked(settlements, (each) -> each.read().stream().limit(1));
		keepLocked(settlements, (each) -> each.read().stream().skip(1));
		left.removeAll(settlements.keySet());
		List<Settlement> own = List.copyOf(settlements.values());
		List<WaitRow> fired = all(own, Settlement::fired).stream()
			.sorted(Comparator.comparingLong((WaitRow row) -> row.terms().dueAt()).thenComparing(WaitRow.AS_EMITTED))
			.toList();
		table.fire(fired);
		table.delete(all(own, Settlement::deleted));
		table.update(all(own, Settlement::kept));
		return new Page(own, fired, left, (due.size() == WaitTable.MAX_ROWS) ? due.get(due.size() - 1) : null);
	}

	private boolean isLeftToOthers(WaitRow row) {
		return !outlet.runs(row.reaction()) && now - row.terms().dueAt() < GRACE_MILLIS;
	}

	private void keepLocked(Map<Long, Settlement> settlements, Function<Settlement, Stream<WaitRow>> rows) {
		Set<WaitRow> locked = table.lock(settlements.values().stream().flatMap(rows).map(WaitRow::id).toList());
		settlements.values().removeIf((each) -> !rows.apply(each).allMatch(locked::contains));
	}

	private Map<Long, Settlement> decide(List<WaitRow> due) {
		Map<Long, List<WaitRow>> marks = table
			.marks(due.stream().filter((row) -> row.lane() >= 0).map(WaitRow::slot).collect(Collectors.toSet()));
		Map<Long, Long> newest = new HashMap<>();
		marks.forEach((slot, rows) -> newest.put(slot, Collections.max(rows, WaitRow.AS_EMITTED).terms().order()));
		Map<Long, List<WaitRow>> earlier = table.waitsBefore(newest);
		Map<Long, Settlement> settlements = new LinkedHashMap<>();
		due.stream()
			.collect(Collectors.groupingBy(WaitRow::slot, LinkedHashMap::new, Collectors.toList()))
			.forEach((slot, rows) -> settlements.put(slot, Settlement.of(rows, marks.getOrDefault(slot, List.of()),
					earlier.getOrDefault(slot, List.of()), now)));
		return settlements;
	}

	private static List<WaitRow> all(List<Settlement> settlements, Function<Settlement, List<WaitRow>> rows) {
		return settlements.stream().map(rows).flatMap(List::stream).toList();
	}

	/**
	 * What one transaction did.
	 *
	 * @param last null if no page follows
	 */
	private record Page(List<Settlement> settled, List<WaitRow> fired, Set<Long> held, @Nullable WaitRow last) {

	}

}
