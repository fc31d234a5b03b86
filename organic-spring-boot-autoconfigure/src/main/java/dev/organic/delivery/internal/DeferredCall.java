package dev.organic.delivery.internal;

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
 * Runs a reaction after the emitter's commit, on the emitter's thread. An
 * {@link AsyncCall} builds on it.
 *
 * @param keys gives a chemical's key, or null, and refuses a chemical that lacks it
 */
public record DeferredCall(ReactionInfo info, ReactionCall target, HandedOverCalls calls, Announcer announcer,
		Transactions transactions, Supplier<DeclaredTransaction> declared,
		Function<Object, @Nullable Object> keys) implements ReactionCall {

	static final Outcome NO_REPLY = new Outcome(null, null);

	@Override
	public Object receive(Object chemical) {
		DeferredOutcome deferred = new DeferredOutcome();
		var unused = keys.apply(chemical);
		Handover handover = calls.handOver();
		DeclaredTransaction transaction = declared.get();
		transactions.onCompletion(Completion.of(() -> transactions.afterCallbacks(() -> {
			CallMdc mdc = new CallMdc(handover);
			Outcome outcome = run(chemical, transaction,
					() -> calls.call(info, handover, mdc.watching(target), chemical));
			report(chemical, mdc, outcome.error());
			deferred.complete(outcome);
		}), () -> deferred.complete(NO_REPLY)));
		return deferred;
	}

	Outcome run(Object chemical, DeclaredTransaction transaction, Supplier<@Nullable Object> call) {
		AtomicReference<@Nullable Object> answer = new AtomicReference<>();
		try {
			// A commit comes after its emit has unwound, so a loop of such calls is
			// counted here.
			calls.nested(chemical, () -> transactions.inOwnTransaction(transaction, () -> answer.set(call.get())));
			return new Outcome(answer.get(), null);
		}
		catch (Throwable ex) {
			return new Outcome(null, Failures.original(ex));
		}
	}

	void report(Object chemical, CallMdc mdc, @Nullable Throwable error) {
		if (error != null) {
			mdc.run(() -> FailureNotices.report(announcer, info.id(), chemical, error));
		}
	}

	@Override
	public void closed() {
		target.closed();
	}

}
