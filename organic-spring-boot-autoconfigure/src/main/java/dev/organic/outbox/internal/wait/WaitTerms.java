package dev.organic.outbox.internal.wait;

/**
 * What sets a row of {@code organic_wait} apart from one of the outbox. Times are epoch
 * milliseconds.
 *
 * @param order its emit's place among all emits
 * @param dueAt for a cancel, when it is forgotten
 * @param capAt the moment beyond which no newer call may put it off
 */
public record WaitTerms(WaitKind kind, long order, long dueAt, long capAt) {

	/** A row that makes others void is looked at soon, so that those do not pile up. */
	public long firstLook(long emittedAt) {
		return (kind == WaitKind.WAIT) ? dueAt : emittedAt - 1;
	}

}
