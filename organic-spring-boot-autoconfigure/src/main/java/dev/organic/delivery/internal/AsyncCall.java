package dev.organic.delivery.internal;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.DeclaredTransaction;
import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PreparedCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Handover;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** Runs a reaction through the {@link AsyncQueue}, as its policy says. */
public final class AsyncCall implements ReactionCall {

	private static final Log logger = DeliveryLog.get();

	private final DeferredCall deferred;

	private final ReactionInfo info;

	private final ReactionCall method;

	private final CallPolicy policy;

	private final AsyncQueue queue;

	private final AsyncGate<AsyncQueue.Place> gate;

	/**
	 * Makes one.
	 * @param deferred whose target gives a {@link PreparedCall} where the method is to
	 * run
	 */
	public AsyncCall(DeferredCall deferred, ReactionCall method, CallPolicy policy, AsyncQueue queue) {
		this.deferred = deferred;
		this.info = deferred.info();
		this.method = method;
		this.policy = policy;
		this.queue = queue;
		this.gate = queue.register(info.id(), policy);
		info.governedBy(() -> policy.describe(queue.concurrencyOf(gate)));
	}

	@Override
	public Object receive(Object chemical) throws InterruptedException {
		KeyLanes.Key lane = laneOf(chemical);
		Attempts attempts = new Attempts(chemical, deferred.calls().handOver());
		AsyncQueue.Place place = queue.reserve(gate, chemical, lane, attempts::next);
		deferred.transactions().onCompletion(new Completion() {
			@Override
			public void beforeCommit() {
				place.lineUp();
			}

			@Override
			public void committed() {
				info.unfinished().incrementAndGet();
				if (!place.submit()) {
					deferred.transactions().afterCallbacks(() -> attempts.next(null));
				}
			}

			@Override
			public void rolledBack() {
				place.cancel();
				attempts.reply.complete(DeferredCall.NO_REPLY);
			}
		});
		return attempts.reply;
	}

	/**
	 * Takes down during the emit what a call needs that waits first. It takes no room in
	 * the queue.
	 * @param ended runs after its last try
	 * @return hands it to the queue, with the chemical or a join's parts
	 */
	Consumer<Object> prepare(Object chemical, Runnable ended) {
		Attempts attempts = new Attempts(chemical, deferred.calls().handOver());
		AsyncQueue.Place place = queue.placeBeside(gate, laneOf(chemical), attempts::next);
		return (argument) -> {
			attempts.argument = argument;
			attempts.reply.whenComplete((outcome) -> ended.run());
			info.unfinished().incrementAndGet();
			if (!place.submit()) {
				attempts.next(null);
			}
		};
	}

	private KeyLanes.@Nullable Key laneOf(Object chemical) {
		Object key = deferred.keys().apply(chemical);
		return (key != null) ? KeyLanes.Key.of(policy.lane(), key) : null;
	}

	DeferredCall deferred() {
		return deferred;
	}

	@Override
	public void closed() {
		queue.unregister(gate);
		deferred.closed();
	}

	/** The tries at one chemical, which follow each other. */
	private final class Attempts {

		private final DeferredOutcome reply = new DeferredOutcome();

		private final Object chemical;

		private final Handover handover;

		/** What a wait has made of the chemical. */
		private volatile @Nullable Object argument;

		private int made;

		private volatile @Nullable PreparedCall prepared;

		/** Whether the method returned in its latest try, if only with a failure. */
		private volatile boolean returned;

		/** Whether the failure was told while the call was still running. */
		private boolean toldEarly;

		Attempts(Object chemical, Handover handover) {
			this.chemical = chemical;
			this.handover = handover;
		}

		/** Makes a try, which with no place in the queue is the last. */
		void next(AsyncQueue.@Nullable Place place) {
			boolean last = true;
			try {
				CallMdc mdc = new CallMdc(handover);
				Outcome outcome = call(place, mdc);
				Throwable error = outcome.error();
				long pause = (error != null && !policy.givesUp(made, error)) ? policy.backoff().millisAfter(made) : -1;
				last = toldEarly || pause < 0 || place == null || !place.retryIn(pause);
				if (!last && error != null) {
					mdc.run(() -> logger.warn("Reaction %s failed on %s, attempt %d of %d. The next is in %d ms. %s"
						.formatted(info.id(), Failures.quoteType(chemical), made, policy.backoff().attempts(), pause,
								FailureNotices.oneLine(error))));
				}
				else if (!toldEarly) {
					tell(mdc, outcome);
				}
			}
			finally {
				if (last) {
					info.unfinished().decrementAndGet();
				}
			}
		}

		private Outcome call(AsyncQueue.@Nullable Place place, CallMdc mdc) {
			made++;
			ReactionCall starting = (given) -> {
				if (place != null) {
					place.start();
				}
				return callMethod(given);
			};
			Function<ReactionCall, @Nullable Object> caller = (call) -> deferred.calls()
				.call(info, handover, mdc.watching(call), chemical);
			return deferred.run(chemical, DeclaredTransaction.NONE,
					() -> (policy.timeout() == null) ? caller.apply(starting)
							: new CallTimeout(info.id(), policy.timeout(), deferred.calls().replyTimeout(),
									(failure) -> abandoned(mdc, failure))
								.run(starting, caller));
		}

		private @Nullable Object callMethod(Object given) throws Throwable {
			Object next = (prepared != null) ? prepared
					: deferred.target().receive(Objects.requireNonNullElse(argument, given));
			if (!(next instanceof PreparedCall call)) {
				return next;
			}
			prepared = call;
			returned = false;
			Object result = method.receive(call.argument());
			returned = true;
			return result;
		}

		private void abandoned(CallMdc mdc, RuntimeException failure) {
			mdc.run(() -> FailureNotices.stillRunning(info.id(), failure));
			toldEarly = policy.givesUp(made, failure);
			if (toldEarly) {
				tell(mdc, new Outcome(null, failure));
			}
		}

		private void tell(CallMdc mdc, Outcome outcome) {
			PreparedCall call = prepared;
			if (call != null && !returned) {
				call.failed();
			}
			deferred.report(chemical, mdc, outcome.error());
			reply.complete(outcome);
		}

	}

}
