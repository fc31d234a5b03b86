package dev.organic.plasma.internal.dispatch;

import java.time.Duration;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Handover;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Takes a call out of its emit, and runs it later or on another thread as the emit would
 * have.
 */
public final class HandedOverCalls implements CurrentCall {

	private final Dispatcher dispatcher;

	private final Subscriptions reactions;

	private final PlasmaMonitor monitor;

	public HandedOverCalls(Dispatcher dispatcher, Subscriptions reactions, PlasmaMonitor monitor) {
		this.dispatcher = dispatcher;
		this.reactions = reactions;
		this.monitor = monitor;
	}

	@Override
	public Participant sender() {
		return monitor.participants().get(EmitFrame.sender(dispatcher.frame()));
	}

	@Override
	public Participant running() {
		return monitor.participants().get(EmitFrame.participant(dispatcher.frame()));
	}

	/** Takes down what a reaction needs in order to get this thread's chemical later. */
	public Handover handOver() {
		return monitor.handOver(sender());
	}

	/** Makes a handover anew from its sender, as text, and its context. */
	public Handover restore(String sender, Map<String, String> context) {
		return new Handover(monitor.participants().parse(sender), context);
	}

	/**
	 * Calls a reaction outside any emit. Waits for its answer, and throws its failure.
	 */
	public @Nullable Object call(ReactionInfo info, Handover handover, ReactionCall call, Object chemical) {
		IndexedSubscription subscription = new IndexedSubscription(reactions, Selector.EVERYTHING, info.id(), info);
		long frame = EmitFrame.of(EmitFrame.depth(dispatcher.frame()), handover.sender().id());
		return dispatcher.in(EmitFrame.running(frame, subscription.participant), () -> {
			Object result;
			try {
				result = monitor.resume(info, call, chemical, handover);
			}
			catch (Throwable ex) {
				throw subscription.failure(ex, chemical);
			}
			return (result == null) ? null : Answers.only(subscription, result, chemical, dispatcher.settings());
		});
	}

	/** How long {@link #call} waits for an answer that is pending. */
	public Duration replyTimeout() {
		return dispatcher.settings().replyTimeout();
	}

	/** Runs a step, counted against the nesting limit. */
	public void nested(Object chemical, Runnable step) {
		dispatcher.in(dispatcher.inside(dispatcher.frame(), chemical), () -> {
			step.run();
			return true;
		});
	}

}
