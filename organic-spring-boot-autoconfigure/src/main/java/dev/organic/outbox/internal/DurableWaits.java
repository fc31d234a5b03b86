package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.delivery.internal.wait.Emission;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.internal.wait.WaitKind;
import dev.organic.outbox.internal.wait.WaitTerms;

/**
 * The waits of one durable reaction, as its emits write them. A join's parts go through
 * the outbox, and {@link JoinWaits} starts the wait when it has them all.
 *
 * @param ending takes the reaction off this instance
 */
record DurableWaits(Registration reaction, WaitRule rule, NewRows rows, RowRecorder recorder, DatabaseClock clock,
		Runnable ending) implements ReactionWaits {

	/**
	 * How long a cancel is kept for a join's parts that lie in a backlog, until its own
	 * row has passed them.
	 */
	private static final int JOIN_CANCEL_DAYS = 30;

	private static final StoredJson NO_FIELDS = new StoredJson("{}", null);

	@Override
	public Emission emission() {
		return clock.emission();
	}

	@Override
	public void start(Object chemical, Emission emission, boolean cancelling) {
		Object key = NewRows.keyOf(reaction, chemical);
		NewRow row;
		if (reaction.join() == null) {
			WaitTerms terms = termsOf(rule, emission, List.of(chemical));
			row = rows.waiting(reaction, key, rows.typeOf(chemical), rows.payloadOf(reaction, chemical),
					emission.millis(), terms);
		}
		else {
			rule.check(chemical, true);
			row = rows.inOutbox(reaction, key, rows.typeOf(chemical), rows.payloadOf(reaction, chemical),
					Map.of(HandoverColumn.ORDER, Long.toString(emission.order())), emission.millis(), false);
		}
		List<NewRow> all = new ArrayList<>(
				cancelling ? cancelRows(Objects.requireNonNull(key), chemical, emission.justBefore()) : List.of());
		all.add(row);
		recorder.record(all);
	}

	static WaitTerms termsOf(WaitRule rule, Emission emission, List<?> chemicals) {
		return new WaitTerms(rule.replaces() ? WaitKind.DEBOUNCE : WaitKind.WAIT, emission.order(),
				rule.dueAt(emission, chemicals), rule.capAt(emission));
	}

	@Override
	public void cancel(Object key, Object chemical, Emission emission) {
		recorder.record(cancelRows(key, chemical, emission));
	}

	private List<NewRow> cancelRows(Object key, Object chemical, Emission emission) {
		boolean join = reaction.join() != null;
		NewRow cancel = rows.waiting(reaction, key, rows.typeOf(chemical), NO_FIELDS, emission.millis(),
				cancelling(emission.order(), emission.millis() + (join ? TimeUnit.DAYS.toMillis(JOIN_CANCEL_DAYS)
						: TimeUnit.MINUTES.toMillis(WaitRule.CANCEL_MINUTES))));
		return !join ? List.of(cancel) : List.of(cancel, rows.inOutbox(reaction, key, JoinWaits.CANCEL, NO_FIELDS,
				Map.of(HandoverColumn.ORDER, Long.toString(emission.order())), emission.millis(), false));
	}

	static WaitTerms cancelling(long order, long keptUntil) {
		return new WaitTerms(WaitKind.CANCEL, order, keptUntil, WaitRule.LAST_MILLIS);
	}

	/** It was recorded when the chemical was first stored. */
	@Override
	public boolean takesRestored() {
		return false;
	}

	@Override
	public boolean outlastTheReaction() {
		return true;
	}

	@Override
	public void close() {
		ending.run();
	}

}
