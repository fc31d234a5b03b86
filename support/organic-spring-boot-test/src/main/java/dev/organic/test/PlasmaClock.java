package dev.organic.test;

import java.time.Duration;
import java.time.Instant;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Moves the library's time in a test, so that no test sleeps. That is the time of waits,
 * retries, rates, joins, expiry and timers. Timeouts, Kafka and the application's own
 * {@link java.time.Clock} keep real time.
 * <p>
 * The time goes on running between two moves. Under {@link AutoConfigureOrganicTest} it
 * is put back after each test, and the waits that the test began are dropped.
 */
public final class PlasmaClock {

	private static final Duration PATIENCE = Duration.ofSeconds(30);

	private final CellTime time;

	/**
	 * Makes one for a plasma and its cell.
	 * @param plasma the plasma
	 */
	public PlasmaClock(Plasma plasma) {
		this(PlasmaParts.of(plasma).time());
	}

	@Autowired
	PlasmaClock(CellTime time) {
		this.time = time;
	}

	/**
	 * Moves the time forward, and returns when what fell due has run. It stops at each
	 * due moment on the way, so a timer ticks as often as it would, and a wait that
	 * begins on the way may end on it too. With zero it only waits for the calls that are
	 * due.
	 * @param duration how far
	 * @throws IllegalStateException if the work of one moment takes more than 30 seconds
	 */
	public void advance(Duration duration) {
		if (duration.isNegative()) {
			throw new IllegalArgumentException("The clock only goes forward, and cannot advance by " + duration + ".");
		}
		time.advance(duration, PATIENCE);
	}

	/**
	 * Returns the library's time, from which to count a moment for {@code at}.
	 * @return the present, with all moves so far
	 */
	public Instant now() {
		return time.clock().instant();
	}

}
