package dev.organic.plasma.internal.dispatch;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.call.ReactionCall;

/**
 * One {@code emitAsync}: runs reactions on the executor, and gives its thread back while
 * an answer is pending.
 */
final class AsyncEmit {

	private final CompletableFuture<List<Object>> future = new CompletableFuture<>();

	private final Object chemical;

	private final Dispatcher dispatcher;

	private final DispatchSettings settings;

	private final int sender;

	private final Answers answers;

	private final Runnable finished;

	private Iterator<IndexedSubscription> remaining = Collections.emptyIterator();

	private boolean handled;

	/** Prepares an emit, which runs {@code finished} just before its future completes. */
	AsyncEmit(Object chemical, Dispatcher dispatcher, Runnable finished) {
		this.chemical = chemical;
		this.dispatcher = dispatcher;
		sender = dispatcher.emitter();
		settings = dispatcher.settings();
		answers = new Answers(chemical, settings);
		this.finished = finished;
	}

	CompletableFuture<List<Object>> future() {
		return future;
	}

	void start(long horizon) {
		step((steps) -> {
			handled = steps.begin();
			remaining = steps.candidates(horizon).iterator();
			return proceed(steps);
		});
	}

	/** Runs a step on the executor. The step tells whether the emit is over. */
	private void step(Predicate<Dispatcher.Steps> step) {
		try {
			settings.executor().execute(() -> run(step));
		}
		catch (RuntimeException ex) {
			fail(ex);
		}
	}

	private void run(Predicate<Dispatcher.Steps> step) {
		AtomicReference<List<Object>> result = new AtomicReference<>();
		try {
			dispatcher.resumed(chemical, sender, (steps) -> {
				if (step.test(steps)) {
					if (!handled) {
						steps.missing();
					}
					result.set(answers.finish());
				}
				return true;
			});
		}
		catch (Throwable ex) {
			fail(ex);
			return;
		}
		List<Object> complete = result.get();
		if (complete != null) {
			finished.run();
			future.complete(complete);
		}
	}

	private void fail(Throwable failure) {
		finished.run();
		future.completeExceptionally(failure);
	}

	private boolean proceed(Dispatcher.Steps steps) {
		while (!answers.isHalted() && remaining.hasNext()) {
			IndexedSubscription subscription = remaining.next();
			Object result;
			try {
				result = steps.react(subscription);
			}
			catch (Throwable ex) {
				throw answers.halted(subscription, ex);
			}
			handled |= result != ReactionCall.SKIPPED;
			if (!take(subscription, result)) {
				return false;
			}
		}
		return true;
	}

	/** Takes a result. If it is pending, arranges the next step and returns false. */
	private boolean take(IndexedSubscription subscription, @Nullable Object result) {
		CompletableFuture<@Nullable Object> pending = answers.takeOrTime(subscription, result);
		if (pending == null) {
			return true;
		}
		var unused = pending.whenComplete((value, timeout) -> step((steps) -> {
			if (timeout != null) {
				throw answers.halted(subscription, answers.timedOut(subscription));
			}
			return take(subscription, value) && proceed(steps);
		}));
		return false;
	}

}
