package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Halt;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * What the reactions of one emit have returned so far: answers, reported failures, and
 * whether one halted.
 */
final class Answers {

	private final Object chemical;

	private final DispatchSettings settings;

	private final List<Object> answers = new ArrayList<>(2);

	private @Nullable List<Throwable> reported;

	private boolean halted;

	Answers(Object chemical, DispatchSettings settings) {
		this.chemical = chemical;
		this.settings = settings;
	}

	/** Whether a result is its own answer. */
	static boolean isPlain(@Nullable Object result) {
		// Asking for an interface that a class lacks is slow, so the usual answers are
		// recognized first.
		if (result == null || result instanceof String || result instanceof Number || result instanceof Boolean
				|| result instanceof Record) {
			return !(result instanceof PendingFeedback.Reported);
		}
		return !(result instanceof Halt || result instanceof Failed || result instanceof DeferredOutcome
				|| result instanceof CompletionStage<?>);
	}

	/** Returns the answer that one result comes to. */
	static @Nullable Object only(IndexedSubscription subscription, @Nullable Object result, Object chemical,
			DispatchSettings settings) {
		Answers answers = new Answers(chemical, settings);
		answers.await(subscription, result);
		return answers.finish().stream().findFirst().orElse(null);
	}

	/**
	 * Takes a result, waiting while it is pending, and tells whether the emit is halted.
	 */
	boolean await(IndexedSubscription subscription, @Nullable Object result) {
		try {
			settle(subscription, result);
			return halted;
		}
		catch (Throwable ex) {
			throw halted(subscription, ex);
		}
	}

	/** Runs one reaction to its outcome, and tells whether it halted the emit. */
	boolean collect(IndexedSubscription subscription, Dispatcher.Steps steps, List<Outcome> outcomes) {
		try {
			Object result = steps.react(subscription);
			if (result != ReactionCall.SKIPPED) {
				settle(subscription, result);
				outcomes.add(new Outcome(answers.isEmpty() ? null : answers.get(0),
						(reported != null) ? reported.get(0) : null));
			}
		}
		catch (EmitLoopException ex) {
			throw halted(subscription, ex);
		}
		catch (Throwable ex) {
			if (ex instanceof InterruptedException) {
				Thread.currentThread().interrupt();
			}
			outcomes.add(new Outcome(null, ex));
		}
		return halted;
	}

	private void settle(IndexedSubscription subscription, @Nullable Object result) throws Throwable {
		CompletableFuture<@Nullable Object> pending = take(result);
		while (pending != null) {
			try {
				pending = take(pending.get(settings.replyTimeoutNanos(), TimeUnit.NANOSECONDS));
			}
			catch (TimeoutException ex) {
				throw timedOut(subscription);
			}
		}
	}

	/**
	 * Takes a result without waiting. Returns the future of the next result, if this one
	 * is pending.
	 */
	private @Nullable CompletableFuture<@Nullable Object> take(@Nullable Object result) throws Throwable {
		if (isPlain(result)) {
			if (result != null && result != ReactionCall.SKIPPED) {
				answers.add(result);
			}
			return null;
		}
		if (result instanceof DeferredOutcome) {
			return null;
		}
		if (result instanceof Halt halt) {
			halted = true;
			return take(halt.answer);
		}
		if (result instanceof PendingFeedback.Reported failure) {
			reported = (reported != null) ? reported : new ArrayList<>();
			reported.add(failure.error());
			return null;
		}
		if (result instanceof Failed failed) {
			throw failed.error;
		}
		// A copy, so that neither a timeout nor a wrapper touches the user's future or
		// its exception.
		CompletableFuture<@Nullable Object> pending = new CompletableFuture<>();
		var unused = ((CompletionStage<?>) Objects.requireNonNull(result)).whenComplete(
				(value, error) -> pending.complete((error != null) ? new Failed(Failures.unwrap(error)) : value));
		return pending;
	}

	/**
	 * Takes a result as far as it has come. If it is pending, returns the future of the
	 * next result, which fails only by the reply timeout.
	 */
	@Nullable CompletableFuture<@Nullable Object> takeOrTime(IndexedSubscription subscription, @Nullable Object result) {
		try {
			CompletableFuture<@Nullable Object> pending = take(result);
			while (pending != null && pending.isDone()) {
				pending = take(pending.join());
			}
			return (pending != null) ? pending.orTimeout(settings.replyTimeoutNanos(), TimeUnit.NANOSECONDS) : null;
		}
		catch (Throwable ex) {
			throw halted(subscription, ex);
		}
	}

	boolean isHalted() {
		return halted;
	}

	ReactionException timedOut(IndexedSubscription subscription) {
		String message = "Reaction %s did not answer %s within %d ms. Complete its future or Feedback on every path, or raise organic.plasma.reply-timeout."
			.formatted(subscription.name(), Failures.quoteType(chemical),
					TimeUnit.NANOSECONDS.toMillis(settings.replyTimeoutNanos()));
		return new ReactionException(message, List.of(new TimeoutException(message)));
	}

	/**
	 * Returns what to throw for a failure that halts the emit. Failures reported earlier
	 * travel with it.
	 */
	RuntimeException halted(IndexedSubscription subscription, Throwable failure) {
		if (reported != null) {
			reported.stream().filter((error) -> error != failure).forEach(failure::addSuppressed);
		}
		return subscription.failure(failure, chemical);
	}

	List<Object> finish() {
		if (reported != null) {
			throw new ReactionException("%d of the reactions to %s reported a failure: %s".formatted(reported.size(),
					Failures.quoteType(chemical), reported.get(0)), reported);
		}
		return Collections.unmodifiableList(answers);
	}

	/** The result of a future that failed. */
	private static final class Failed {

		private final Throwable error;

		Failed(Throwable error) {
			this.error = error;
		}

	}

}
