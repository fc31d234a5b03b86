package dev.organic.jdbc.internal.database;

import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.locks.LockSupport;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.ThreadTransactions;
import dev.organic.delivery.internal.wait.Emission;
import dev.organic.delivery.internal.wait.Emissions;
import dev.organic.plasma.internal.time.CellTime;

/**
 * The database's time, moved as the cell's is. Instances go by it, so that they agree on
 * what is due whatever their own clocks say. Between two readings it counts on by itself,
 * and errs towards the past.
 */
public final class DatabaseClock implements InstantSource {

	private static final long MAX_AGE_MILLIS = 10_000;

	private static final int FIRST_READINGS = 3;

	private static final long PAUSE_NANOS = 200_000;

	/** Ends the wait for a database whose time was set back. */
	private static final int MAX_PAUSES = 500;

	private final Database database;

	private final CellTime time;

	private final Emissions emissions;

	/** The microseconds from {@link System#nanoTime} to the database's time. */
	private volatile long offset = System.currentTimeMillis() * 1000 - System.nanoTime() / 1000;

	private volatile @Nullable Reading last;

	public DatabaseClock(Database database, CellTime time) {
		this.database = database;
		this.time = time;
		this.emissions = new Emissions(time);
	}

	@Override
	public long millis() {
		return realMicros() / 1000 + time.shift();
	}

	@Override
	public Instant instant() {
		return Instant.ofEpochMilli(millis());
	}

	/** The time that no test has moved, as an {@link Emission}'s order has it. */
	public long realMicros() {
		return offset + System.nanoTime() / 1000;
	}

	/** Asks the database, on the emitter's connection if that is one of its own. */
	public Emission emission() {
		OpenTransaction transaction = ThreadTransactions.current();
		// Spring would keep a connection until a transaction elsewhere has ended.
		return emissions.at((transaction == null || database.transactions().isCoveredBy(transaction)) ? database.now()
				: database.transactions().inNewRepeatable(database::now));
	}

	/**
	 * Waits for the next millisecond, and returns it. As an emission's time is rounded
	 * up, this instance's emissions so far are no later than that, and those to come are.
	 */
	public long finishMillisecond() {
		// The latest emission had the exact time, which may be ahead of this clock's.
		long next = emissions.at(Instant.EPOCH.plus(realMicros(), ChronoUnit.MICROS)).order() / 1000 + 1;
		for (int pauses = 0; realMicros() / 1000 < next && pauses < MAX_PAUSES; pauses++) {
			LockSupport.parkNanos(PAUSE_NANOS);
		}
		return next + time.shift();
	}

	/** Asks the database, and corrects itself by the answer. */
	public long exactMillis() {
		long before = System.nanoTime();
		Instant now = database.now();
		long after = System.nanoTime();
		long micros = now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
		long least = micros - after / 1000;
		// A slow answer says little, so an offset that agrees with it stays.
		if (last == null || offset < least || offset > micros - before / 1000) {
			offset = least;
		}
		last = new Reading(after, System.currentTimeMillis());
		return now.toEpochMilli() + time.shift();
	}

	/** Asks the database if that was long ago, or the machine has been asleep. */
	public void refresh() {
		Reading reading = last;
		for (int left = (reading == null) ? FIRST_READINGS : reading.isStale() ? 1 : 0; left > 0; left--) {
			var unused = exactMillis();
		}
	}

	private record Reading(long nanos, long wallMillis) {

		boolean isStale() {
			return (System.nanoTime() - nanos) / 1_000_000 > MAX_AGE_MILLIS
					|| System.currentTimeMillis() - wallMillis > MAX_AGE_MILLIS;
		}

	}

}
