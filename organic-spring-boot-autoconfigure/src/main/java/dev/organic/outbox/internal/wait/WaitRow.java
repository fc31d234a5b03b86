package dev.organic.outbox.internal.wait;

import java.util.Comparator;

import dev.organic.delivery.internal.wait.WaitRule;

/**
 * A row of {@code organic_wait}, without its chemical.
 *
 * @param slot what the rows of one application, reaction and key share
 * @param lane where it goes in the outbox, which is negative if it has no key
 */
record WaitRow(long id, long slot, long lane, String reaction, long lookAt, WaitTerms terms) {

	static final Comparator<WaitRow> AS_EMITTED = Comparator.comparingLong((WaitRow row) -> row.terms().order())
		.thenComparingLong(WaitRow::id);

	WaitKind kind() {
		return terms.kind();
	}

	/** A debounce that has run still replaces an older one that commits after that. */
	WaitRow spent(long until) {
		return new WaitRow(id, slot, lane, reaction, until,
				new WaitTerms(WaitKind.CANCEL, terms.order(), until, WaitRule.LAST_MILLIS));
	}

	WaitRow with(long look, long dueAt, long capAt) {
		return new WaitRow(id, slot, lane, reaction, look, new WaitTerms(kind(), terms.order(), dueAt, capAt));
	}

}
