package dev.organic.outbox.internal;

import java.util.List;
import java.util.Set;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;

/**
 * How a worker takes lanes and their rows, in each dialect. To claim a row is to delete
 * it in this thread's transaction, if it is due and no one is at work in its lane. The
 * row's own lock is not enough for that: an older row may be committed while a newer one
 * runs.
 */
sealed interface LaneClaims permits PostgresClaims, LockTableClaims {

	String COLUMNS = "{chemical}, lane, id, reaction, chemical_key, chemical_type, context, created_at, attempts, error";

	static LaneClaims of(Database database) {
		return switch (database.dialect()) {
			case POSTGRESQL -> new PostgresClaims(database);
			case H2, MYSQL -> new LockTableClaims(database);
		};
	}

	/** Keeps the locks of two applications apart, though their lanes are the same. */
	static long saltOf(Database database) {
		return Payloads.hash(List.of(database.application()));
	}

	/**
	 * Claims rows that have never run. Of each share it takes the first ones, or none.
	 * @param lazy whether the commit need not wait for the disk
	 * @throws MissedLanes if the transaction must be rolled back
	 */
	Claim claimFresh(List<Turn.Share> shares, long now, boolean lazy);

	/**
	 * Claims one row, whatever its history.
	 * @param reserved whether it counts as due
	 */
	Claim claim(long lane, long id, long now, boolean reserved);

	/** Takes a lane until the transaction ends, unless another has it. */
	boolean lock(long lane);

	/** Whether a row may have had a run that shows nowhere. */
	boolean mayHaveRunUnseen(long id);

	/** Rolls back a claim that is of no use as it stands. */
	final class MissedLanes extends RuntimeException {

		private final transient Set<Long> lanes;

		MissedLanes(Set<Long> lanes) {
			super(null, null, false, false);
			this.lanes = lanes;
		}

		Set<Long> lanes() {
			return lanes;
		}

	}

}
