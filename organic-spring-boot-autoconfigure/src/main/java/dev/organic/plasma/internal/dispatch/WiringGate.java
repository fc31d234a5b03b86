package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.call.Failures;

/**
 * Holds emits back while reactions are being wired. It is open unless someone holds it,
 * and an emit then pays one read for it.
 */
public final class WiringGate {

	private volatile @Nullable EarlyChemicals early;

	WiringGate() {
	}

	/** Keeps what is emitted from now on, until {@link #release}. */
	public void hold() {
		if (early == null) {
			early = new EarlyChemicals();
		}
	}

	/** Delivers what was kept. */
	public void release() {
		EarlyChemicals held = early;
		if (held != null) {
			held.drain();
			early = null;
		}
	}

	/** Null unless reactions are still to be wired. */
	@Nullable EarlyChemicals held() {
		return early;
	}

	boolean isWired() {
		EarlyChemicals held = early;
		return held == null || held.isWired();
	}

	/** Refuses an emit whose answer cannot wait. */
	void checkWired(Object chemical) {
		if (!isWired()) {
			throw new IllegalStateException("emitOnce cannot get an answer to " + Failures.quoteType(chemical)
					+ " yet, because the reactions are not wired until all beans are made. Call it from a reaction to cell/born.");
		}
	}

	/** Keeps a delivery and returns true, unless the caller may run it now. */
	boolean defer(Object chemical, Runnable delivery) {
		EarlyChemicals held = early;
		if (held == null) {
			return false;
		}
		// What is no chemical is refused now, while the stack still shows who emitted it.
		Chemicals.typeOf(chemical);
		held.checkRoom();
		return held.defer(delivery);
	}

	/** Runs a delivery now, or as soon as the reactions are wired. */
	void pass(Object chemical, Runnable delivery) {
		if (!defer(chemical, delivery)) {
			delivery.run();
		}
	}

}
