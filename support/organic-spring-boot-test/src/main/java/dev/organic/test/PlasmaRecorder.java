package dev.organic.test;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

import org.assertj.core.api.AssertProvider;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.Plasma;

/**
 * Records what is emitted or stored during a test, on any thread, up to 1,000,000
 * chemicals. Inject it, and give it to AssertJ's {@code assertThat}. It is no reaction,
 * so it does not hide a missing one.
 */
public final class PlasmaRecorder implements AssertProvider<PlasmaRecorderAssert> {

	private static final int LIMIT = 1_000_000;

	private final List<Chemical> recorded = new ArrayList<>();

	private boolean overflowed;

	/**
	 * Starts to record a plasma.
	 * @param plasma any plasma, also one made without Spring
	 */
	public PlasmaRecorder(Plasma plasma) {
		plasma.pipe(this::add);
	}

	private synchronized void add(Chemical chemical) {
		overflowed = recorded.size() == LIMIT;
		if (!overflowed) {
			recorded.add(chemical);
		}
		notifyAll();
	}

	/**
	 * Lists the recording.
	 * @return the chemicals, in the order of emitting
	 */
	public synchronized List<Chemical> chemicals() {
		if (overflowed) {
			throw new IllegalStateException("More than " + LIMIT
					+ " chemicals were emitted, so the recording is incomplete. Call clear() between the steps of the test.");
		}
		return List.copyOf(recorded);
	}

	/**
	 * Lists a part of the recording.
	 * @param pattern a pattern
	 * @return the chemicals that match
	 */
	public List<Chemical> chemicals(String pattern) {
		return chemicals().stream().filter(ChemicalPattern.of(pattern)::matches).toList();
	}

	/**
	 * Lists the recorded instances of a class.
	 * @param <T> the class
	 * @param type the class
	 * @return the very objects that were emitted
	 */
	public <T> List<T> chemicals(Class<T> type) {
		return chemicals().stream()
			.map((chemical) -> (type == Chemical.class) ? chemical : FieldCarrier.unwrap(chemical))
			.filter(type::isInstance)
			.map(type::cast)
			.toList();
	}

	/** Forgets what has been recorded. */
	public synchronized void clear() {
		recorded.clear();
		overflowed = false;
	}

	/** Returns the recording once it meets a condition, or when the time is up. */
	List<Chemical> await(Predicate<List<Chemical>> condition, Duration patience) {
		long start = System.nanoTime();
		List<Chemical> seen = chemicals();
		while (!condition.test(seen) && grows(seen.size(), start, TimeUnit.NANOSECONDS.convert(patience))) {
			seen = chemicals();
		}
		return seen;
	}

	private synchronized boolean grows(int size, long start, long patience) {
		try {
			for (long left = patience - (System.nanoTime() - start); left > 0; left = patience
					- (System.nanoTime() - start)) {
				if (recorded.size() != size) {
					return true;
				}
				TimeUnit.NANOSECONDS.timedWait(this, left);
			}
			return false;
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			throw new IllegalStateException("Interrupted while waiting for a chemical", ex);
		}
	}

	@Override
	public PlasmaRecorderAssert assertThat() {
		return new PlasmaRecorderAssert(this, Duration.ZERO);
	}

}
