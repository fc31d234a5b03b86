package dev.organic.delivery.internal.wait;

import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

import dev.organic.plasma.internal.time.CellTime;

/** Makes {@link Emission}s whose order rises, whatever a clock does, and leaves a gap. */
public final class Emissions {

	/** Leaves room for {@link Emission#justBefore}. */
	static final int GAP = 3;

	private final AtomicLong last = new AtomicLong();

	private final CellTime time;

	public Emissions(CellTime time) {
		this.time = time;
	}

	/** Takes a moment that no test has moved. */
	public Emission at(Instant real) {
		long micros = real.getEpochSecond() * 1_000_000 + real.getNano() / 1000;
		return new Emission(last.accumulateAndGet(micros, (before, now) -> Math.max(before + GAP, now)),
				real.toEpochMilli() + 1 + time.shift());
	}

}
