package dev.organic.reaction.internal;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Outcome;
import dev.organic.plasma.internal.Deferred;
import dev.organic.plasma.internal.Failures;
import dev.organic.plasma.internal.Handover;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.Receiver;

/**
 * Runs a reaction after the emitter's commit: on the emitter's thread, or through the
 * {@link AsyncQueue} if there is one.
 */
final class DeferredCall implements Receiver {

	private static final Outcome NO_REPLY = new Outcome(null, null);

	private final ReactionInfo info;

	private final Receiver target;

	private final PlasmaCore core;

	private final Transactions transactions;

	private final @Nullable AsyncQueue queue;

	/** Gives a chemical's key. Those with a null key are in no order. */
	private final Function<Object, @Nullable Object> keys;

	DeferredCall(ReactionInfo info, Receiver target, PlasmaCore core, Transactions transactions,
			@Nullable AsyncQueue queue, Function<Object, @Nullable Object> keys) {
		this.info = info;
		this.target = target;
		this.core = core;
		this.transactions = transactions;
		this.queue = queue;
		this.keys = keys;
	}

	@Override
	public Object receive(Object chemical) throws InterruptedException {
		Deferred deferred = new Deferred();
		Object key = keys.apply(chemical);
		Handover handover = core.handOver();
		Runnable call = () -> deferred.complete(run(chemical, handover));
		if (queue == null) {

			transactions.onCompletion(call, () -> deferred.complete(NO_REPLY));
			return deferred;
		}
		AsyncQueue.Place place = queue.reserve(info.id(), chemical, (key != null) ? List.of(info.id(), key) : null,
				() -> {
					try {
						call.run();
					}
					finally {
						info.unfinished().decrementAndGet();
					}
				});
		transactions.onCompletion(() -> {
			info.unfinished().incrementAndGet();
			place.submit();
		}, () -> {
			place.cancel();
			deferred.complete(NO_REPLY);
		});
		return deferred;
	}

	private Outcome run(Object chemical, Handover handover) {
		AtomicReference<@Nullable Object> answer = new AtomicReference<>();
		try {
			// A commit comes after its emit has unwound, so a loop of such calls is
			// counted here.
			core.nested(chemical,
					() -> transactions.inOwnTransaction(() -> answer.set(core.call(info, handover, target, chemical))));
			return new Outcome(answer.get(), null);
		}
		catch (Throwable ex) {
			Throwable error = Failures.original(ex);
			FailureNotices.report(core, info.id(), chemical, error);
			return new Outcome(null, error);
		}
	}

	@Override
	public void closed() {
		target.closed();
	}

}
