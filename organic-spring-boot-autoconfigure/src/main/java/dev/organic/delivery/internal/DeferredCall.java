package dev.organic.delivery.internal;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.monitor.Handover;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Runs a reaction after the emitter's commit: on the emitter's thread, or through the
 * {@link AsyncQueue} if there is one.
 */
public final class DeferredCall implements ReactionCall {

	private static final Outcome NO_REPLY = new Outcome(null, null);

	private final ReactionInfo info;

	private final ReactionCall target;

	private final HandedOverCalls calls;

	private final Announcer announcer;

	private final Transactions transactions;

	private final Supplier<DeclaredTransaction> declared;

	private final @Nullable AsyncQueue queue;

	/** Gives a chemical's key. Those with a null key are in no order. */
	private final Function<Object, @Nullable Object> keys;

	public DeferredCall(ReactionInfo info, ReactionCall target, HandedOverCalls calls, Announcer announcer,
			Transactions transactions, Supplier<DeclaredTransaction> declared, @Nullable AsyncQueue queue,
			Function<Object, @Nullable Object> keys) {
		this.info = info;
		this.target = target;
		this.calls = calls;
		this.announcer = announcer;
		this.transactions = transactions;
		this.declared = declared;
		this.queue = queue;
		this.keys = keys;
	}

	@Override
	public Object receive(Object chemical) throws InterruptedException {
		DeferredOutcome deferred = new DeferredOutcome();
		Object key = keys.apply(chemical);
		Handover handover = calls.handOver();
		DeclaredTransaction transaction = declared.get();
		Runnable call = () -> deferred.complete(run(chemical, handover, transaction));
		Runnable onThisThread = () -> transactions.afterCallbacks(call);
		if (queue == null) {
			transactions.onCompletion(Completion.of(onThisThread, () -> deferred.complete(NO_REPLY)));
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
		transactions.onCompletion(new Completion() {

			@Override
			public void beforeCommit() {
				place.lineUp();
			}

			@Override
			public void committed() {
				info.unfinished().incrementAndGet();
				if (!place.submit()) {
					info.unfinished().decrementAndGet();
					onThisThread.run();
				}
			}

			@Override
			public void rolledBack() {
				place.cancel();
				deferred.complete(NO_REPLY);
			}

		});
		return deferred;
	}

	private Outcome run(Object chemical, Handover handover, DeclaredTransaction transaction) {
		CallMdc mdc = new CallMdc(handover);
		AtomicReference<@Nullable Object> answer = new AtomicReference<>();
		try {
			// A commit comes after its emit has unwound, so a loop of such calls is
			// counted here.
			calls.nested(chemical, () -> transactions.inOwnTransaction(transaction,
					() -> answer.set(calls.call(info, handover, mdc.watching(target), chemical))));
			return new Outcome(answer.get(), null);
		}
		catch (Throwable ex) {
			Throwable error = Failures.original(ex);
			mdc.run(() -> FailureNotices.report(announcer, info.id(), chemical, error));
			return new Outcome(null, error);
		}
	}

	@Override
	public void closed() {
		target.closed();
	}

}
