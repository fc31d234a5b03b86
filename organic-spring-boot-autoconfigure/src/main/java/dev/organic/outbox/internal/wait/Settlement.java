package dev.organic.outbox.internal.wait;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.wait.WaitRule;

/**
 * What becomes of the rows of one key. Its newest cancel or debounce, the <em>mark</em>,
 * makes all earlier rows void.
 *
 * @param read those that it changes, as they were read and the lowest first
 * @param fired those that go to the outbox
 * @param deleted those that leave the table
 * @param kept the mark, with its new times, if it stays
 * @param whole false if the key has more rows than were read
 */
record Settlement(List<WaitRow> read, List<WaitRow> fired, List<WaitRow> deleted, List<WaitRow> kept, boolean whole) {

	/**
	 * Decides it.
	 * @param due the rows whose time has come
	 * @param marks the key's cancels and debounces
	 * @param earlier its plain waits from before the newest of those
	 */
	static Settlement of(List<WaitRow> due, List<WaitRow> marks, List<WaitRow> earlier, long now) {
		List<WaitRow> waits = due.stream().filter((row) -> row.kind() == WaitKind.WAIT).toList();
		if (marks.isEmpty()) {
			return changing(null, waits, waits, null, true);
		}
		List<WaitRow> voided = new ArrayList<>(marks);
		voided.sort(WaitRow.AS_EMITTED);
		long cap = WaitRule.LAST_MILLIS;
		for (WaitRow each : voided) {
			cap = (each.kind() == WaitKind.CANCEL) ? WaitRule.LAST_MILLIS : Math.min(cap, each.terms().capAt());
		}
		WaitRow mark = voided.remove(voided.size() - 1);
		voided.addAll(earlier);
		long dueAt = Math.min(mark.terms().dueAt(), cap);
		if (marks.size() >= WaitTable.MAX_ROWS || earlier.size() >= WaitTable.MAX_ROWS) {
			return changing(mark, List.of(), voided, mark.with(now, dueAt, cap), false);
		}
		List<WaitRow> fired = new ArrayList<>(
				waits.stream().filter((row) -> row.terms().order() >= mark.terms().order()).toList());
		WaitRow settled = mark.with(dueAt, dueAt, cap);
		voided.addAll(fired);
		if (dueAt > now) {
			return changing(mark, fired, voided, settled, true);
		}
		if (mark.kind() == WaitKind.CANCEL) {
			voided.add(mark);
			return changing(null, fired, voided, null, true);
		}
		fired.add(settled);
		return changing(mark, fired, voided, mark.spent(now + TimeUnit.MINUTES.toMillis(WaitRule.CANCEL_MINUTES)),
				true);
	}

	private static Settlement changing(@Nullable WaitRow mark, List<WaitRow> fired, List<WaitRow> deleted,
			@Nullable WaitRow kept, boolean whole) {
		return new Settlement(Stream.concat(deleted.stream(), Stream.ofNullable(mark))
			.sorted(Comparator.comparingLong(WaitRow::id))
			.toList(), fired, deleted, Stream.ofNullable(kept).toList(), whole);
	}

}
