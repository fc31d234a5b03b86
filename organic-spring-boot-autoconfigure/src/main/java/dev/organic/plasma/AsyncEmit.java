package dev.organic.plasma;

import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.Receiver;

/**
 * One {@code emitAsync}: runs reactions on the executor, and gives its thread back while
 * an answer is pending.
 */
final class AsyncEmit {

	private final CompletableFuture<List<Object>> future = new CompletableFuture<>();

	private final Object chemical;

	private final Dispatcher dispatcher;

	private final Settings settings;

	private final Answers answers;

	private final Runnable finished;

	private Iterator<Reactor> remaining = Collections.emptyIterator();

	private boolean handled;

	/** Prepares an emit, which runs {@code finished} just before its future completes. */
	AsyncEmit(Object chemical, Dispatcher dispatcher, Settings settings, Runnable finished) {
		this.chemical = chemical;
		this.dispatcher = dispatcher;
		this.settings = settings;
		this.answers = new Answers(chemical, settings);
		this.finished = finished;
	}

	CompletableFuture<List<Object>> future() {
		return future;
	}

	void start(Subscriptions reactions) {
		long horizon = reactions.horizon();
		step(() -> {
			handled = dispatcher.pipe(chemical);
			remaining = Arrays.stream(reactions.find(chemical))
				.takeWhile((reactor) -> reactor != null && reactor.sequence <= horizon)
				.iterator();
			return proceed();
		});
	}

	/** Runs a step on the executor. The step tells whether the emit is over. */
	private void step(BooleanSupplier step) {
		try {
			settings.executor().execute(() -> run(step));
		}
		catch (RuntimeException ex) {
			fail(ex);
		}
	}

	private void run(BooleanSupplier step) {
		AtomicReference<List<Object>> result = new AtomicReference<>();
		try {
			dispatcher.nested(chemical, () -> {
				if (step.getAsBoolean()) {
					if (!handled) {
						dispatcher.missing(chemical);
					}
					result.set(answers.finish());
				}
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

	private boolean proceed() {
		while (!answers.isHalted() && remaining.hasNext()) {
			Reactor reactor = remaining.next();
			Object result = Dispatcher.call(reactor, chemical, answers);
			handled |= result != Receiver.SKIPPED;
			if (!take(reactor, result)) {
				return false;
			}
		}
		return true;
	}

	/** Takes a result. If it is pending, arranges the next step and returns false. */
	private boolean take(Reactor reactor, @Nullable Object result) {
		CompletableFuture<@Nullable Object> pending;
		try {
			pending = answers.take(result);
			while (pending != null && pending.isDone()) {
				pending = answers.take(pending.join());
			}
		}
		catch (Throwable ex) {
			throw answers.halted(reactor, ex);
		}
		if (pending == null) {
			return true;
		}
		var unused = pending.orTimeout(settings.replyTimeoutNanos(), TimeUnit.NANOSECONDS)
			.whenComplete((value, timeout) -> step(() -> {
				if (timeout != null) {
					throw answers.halted(reactor, answers.timedOut(reactor));
				}
				return take(reactor, value) && proceed();
			}));
		return false;
	}

}
