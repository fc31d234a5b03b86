package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * An emit that tells who took part, and ends at the first answer that settles it. One
 * thread at a time may use it.
 */
public final class SelectiveEmit {

	private final List<ReactionResult> results = new ArrayList<>(1);

	private final Dispatcher dispatcher;

	private final Object chemical;

	private final long horizon;

	private final Audience audience;

	private final int sender;

	private @Nullable Iterator<IndexedSubscription> remaining;

	private @Nullable IndexedSubscription current;

	private @Nullable Awaited awaited;

	private boolean over;

	SelectiveEmit(Dispatcher dispatcher, Object chemical, long horizon, Audience audience) {
		this.dispatcher = dispatcher;
		this.chemical = chemical;
		this.horizon = horizon;
		this.audience = audience;
		this.sender = dispatcher.emitter();
	}

	/** Lists the reactions that match, and runs none. */
	public List<ReactionInfo> takers() {
		return dispatcher.resumed(chemical, sender,
				(steps) -> steps.candidates(horizon)
					.stream()
					.filter((subscription) -> subscription.callFor(chemical) != null)
					.map((subscription) -> subscription.info)
					.toList());
	}

	/**
	 * Runs reactions until the emit is over or an answer is pending.
	 * @return null if it is over. Else call again when this has completed, which it does
	 * within the reply timeout.
	 */
	public @Nullable CompletableFuture<?> proceed() {
		run(false);
		return (awaited != null) ? awaited.future() : null;
	}

	/** Runs it to its end, and waits for pending answers on this thread. */
	List<ReactionResult> finish() {
		run(true);
		return results;
	}

	public List<ReactionResult> results() {
		return results;
	}

	/**
	 * The reaction that was called last, which after a failure is the one that failed.
	 */
	public @Nullable ReactionInfo current() {
		return (current != null) ? current.info : null;
	}

	private void run(boolean waits) {
		dispatcher.resumed(chemical, sender, (steps) -> {
			if (remaining == null) {
				if (audience.pipes()) {
					steps.begin(audience.reactions());
				}
				remaining = steps.candidates(horizon).iterator();
			}
			if (awaited != null) {
				resume(awaited);
			}
			while (!over && awaited == null && remaining.hasNext()) {
				IndexedSubscription next = remaining.next();
				current = next;
				Object result = audience.reactions().test(next.info) ? steps.call(next) : ReactionCall.SKIPPED;
				if (result != ReactionCall.SKIPPED) {
					take(next, new Answers(chemical, dispatcher.settings()), result, waits);
				}
			}
			return true;
		});
	}

	private void resume(Awaited done) {
		awaited = null;
		if (done.future().isCompletedExceptionally()) {
			throw done.answers().timedOut(done.subscription());
		}
		take(done.subscription(), done.answers(), done.future().join(), false);
	}

	private void take(IndexedSubscription subscription, Answers answers, @Nullable Object result, boolean waits) {
		if (waits) {
			answers.await(subscription, result);
		}
		else {
			CompletableFuture<@Nullable Object> pending = answers.takeOrTime(subscription, result);
			if (pending != null) {
				awaited = new Awaited(subscription, answers, pending);
				return;
			}
		}
		List<Object> given = answers.finish();
		results.add(new ReactionResult(subscription.selector, subscription.info, given.isEmpty() ? null : given.get(0),
				(result instanceof DeferredOutcome later) ? later : null));
		over = answers.isHalted() || (!given.isEmpty() && audience.settles().test(given.get(0)));
	}

	private record Awaited(IndexedSubscription subscription, Answers answers,
			CompletableFuture<@Nullable Object> future) {
	}

}
