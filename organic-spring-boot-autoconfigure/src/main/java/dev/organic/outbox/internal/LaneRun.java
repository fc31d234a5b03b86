package dev.organic.outbox.internal;

import java.util.List;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

/**
 * The first rows of a lane, oldest first. Whatever came before them is on disk, so the
 * first may run, and each further one after a commit that waited for the disk.
 *
 * @param next the reaction of the row after these, or null if none is known to be due
 */
record LaneRun(long lane, List<WaitingRow> rows, @Nullable String next) {

	WaitingRow head() {
		return rows.get(0);
	}

	/** Keeps only the first rows, and leaves the others to be read again. */
	LaneRun first(int count) {
		return (count >= rows.size()) ? this : new LaneRun(lane, rows.subList(0, count), rows.get(count).reaction());
	}

	LaneRun after(int count) {
		return new LaneRun(lane, rows.subList(count, rows.size()), next);
	}

	/** Has the first rows run singly, as those whose last run this instance has begun. */
	LaneRun asOwn(int count) {
		return new LaneRun(lane,
				IntStream.range(0, rows.size())
					.mapToObj((i) -> (i < count) ? rows.get(i).with(WaitingRow.History.OWN) : rows.get(i))
					.toList(),
				next);
	}

}
