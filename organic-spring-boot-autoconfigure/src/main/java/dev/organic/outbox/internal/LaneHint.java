package dev.organic.outbox.internal;

import org.jspecify.annotations.Nullable;

/** A lane that the {@link LaneQueue} knows of, which guards it. */
final class LaneHint {

	final long lane;

	/** Its place in the order of waiting. */
	long ticket;

	/** Null until it has been read. */
	@Nullable LaneRun run;

	/** False while a worker has it. */
	boolean queued;

	/** The reaction of the first row that was announced since it was read. */
	@Nullable String announced;

	/** How often in a row it could not be had. */
	int misses;

	LaneHint(long lane, int misses) {
		this.lane = lane;
		this.misses = misses;
	}

	/** Whether it waits to be read, so that a new row needs no mention. */
	boolean isUnread() {
		return queued && run == null;
	}

}
