package dev.organic.plasma.internal.dispatch;

import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.Halt;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.time.Alarm;

/**
 * One {@code ask} or {@code askAll}. The reactions run on the asker's thread, but it
 * waits for none of them. A reply is shown to the plasma as a {@code <type>-result}
 * chemical and handed to the asker directly, so there is no subscription that could be
 * left behind.
 */
final class Question implements Subscription, OpenQuestion {

	private final String correlationId = UUID.randomUUID().toString();

	/** One for each reply still to come, and one for the emit itself. */
	private final AtomicInteger pending = new AtomicInteger(1);

	/**
	 * Hands the asker one reply at a time without a lock: whoever finds the count at zero
	 * drains the queue.
	 */
	private final AtomicInteger queued = new AtomicInteger();

	private final Queue<Runnable> steps = new ConcurrentLinkedQueue<>();

	private final Dispatcher dispatcher;

	private final OpenQuestions questions;

	private final Announcer announcer;

	private final Object chemical;

	private final Consumer<Outcome> asker;

	private volatile @Nullable Alarm timeout;

	private volatile boolean closed;

	private boolean replied;

	/**
	 * One for each tap that took the question to other cells. Each also counts as
	 * pending, to the end.
	 */
	private final List<Runnable> elsewhere = new CopyOnWriteArrayList<>();

	Question(Dispatcher dispatcher, OpenQuestions questions, Announcer announcer, Object chemical,
			Consumer<Outcome> asker) {
		this.dispatcher = dispatcher;
		this.questions = questions;
		this.announcer = announcer;
		this.chemical = chemical;
		this.asker = asker;
	}

	void start() {
		long horizon = dispatcher.horizon();
		dispatcher.nested(chemical, (emit) -> {
			try {
				questions.whilePiping(this, emit::begin);
			}
			catch (RuntimeException | Error ex) {
				close();
				throw ex;
			}
			return emit.candidates(horizon).stream().anyMatch((subscription) -> put(subscription, emit));
		});
		if (pending.get() > 1 && !closed) {
			Alarm alarm = new Alarm(dispatcher.settings().replyTimeoutNanos(), dispatcher.settings().executor(),
					() -> inTurn(this::timeOut));
			timeout = alarm;
			if (closed) {
				alarm.cancel();
			}
		}
		settled(new Outcome(null, null));
	}

	@SuppressWarnings("ReferenceEquality")
	boolean isAbout(Object asked) {
		return chemical == asked;
	}

	@Override
	public String correlationId() {
		return correlationId;
	}

	@Override
	public Instant deadline() {
		return Instant.now().plusNanos(dispatcher.settings().replyTimeoutNanos());
	}

	@Override
	public void awaitOthers(Runnable whenClosed) {
		pending.incrementAndGet();
		elsewhere.add(whenClosed);
	}

	@Override
	public void replyFromElsewhere(Outcome outcome) {
		pending.incrementAndGet();
		// Not on the thread that reads the replies: the asker may go on to ask again, and
		// wait.
		new Alarm(0, dispatcher.settings().executor(), () -> settled(outcome));
	}

	/** Puts the question to one reaction, and tells whether it halted the emit. */
	private boolean put(IndexedSubscription subscription, Dispatcher.Steps emit) {
		pending.incrementAndGet();
		try {
			Object result = emit.react(subscription);
			take(result);
			return result instanceof Halt;
		}
		catch (Throwable ex) {
			if (ex instanceof EmitLoopException) {
				close();
				throw subscription.failure(ex, chemical);
			}
			settled(new Outcome(null, ex));
			return false;
		}
	}

	private void take(@Nullable Object result) {
		if (result instanceof DeferredOutcome deferred) {
			deferred.whenComplete(this::settled);
		}
		else if (result instanceof Halt halt) {
			take(halt.answer);
		}
		else if (result instanceof CompletionStage<?> stage) {
			var unused = stage.whenComplete((value,
					error) -> take((error != null) ? new PendingFeedback.Reported(Failures.unwrap(error)) : value));
		}
		else if (result instanceof PendingFeedback.Reported failure) {
			settled(new Outcome(null, failure.error()));
		}
		else {
			settled(new Outcome((result != ReactionCall.SKIPPED) ? result : null, null));
		}
	}

	private void settled(Outcome outcome) {
		inTurn(() -> {
			boolean last = pending.decrementAndGet() == 0;
			if (closed) {
				if (outcome.error() != null) {
					Failures.log("A reaction failed after the last reply was taken for ", chemical, outcome.error());
				}
				return;
			}
			if (outcome.answer() != null || outcome.error() != null) {
				reply(outcome);
			}
			if (last) {
				finish(replied ? null : dispatcher.settings().unanswered(chemical));
			}
		});
	}

	private void reply(Outcome outcome) {
		replied = true;
		try {
			ReplyNotices.show(announcer,
					Chemical.of(Chemicals.typeOf(chemical) + "-result")
						.with("result", outcome.answer())
						.with("err", outcome.error())
						.with("correlationId", correlationId));
		}
		finally {
			asker.accept(outcome);
		}
	}

	private void timeOut() {
		if (replied && pending.get() == elsewhere.size()) {
			// No one knows how many cells will reply, so after any reply this is the
			// normal end.
			close();
		}
		else if (!closed) {
			finish(new TimeoutException(
					"A reply to %s did not come within %d ms. Raise organic.plasma.reply-timeout if it needs longer."
						.formatted(Failures.quoteType(chemical),
								TimeUnit.NANOSECONDS.toMillis(dispatcher.settings().replyTimeoutNanos()))));
		}
	}

	private void finish(@Nullable Throwable failure) {
		close();
		if (failure != null) {
			asker.accept(new Outcome(null, failure));
		}
	}

	private void inTurn(Runnable step) {
		steps.add(step);
		if (queued.getAndIncrement() == 0) {
			do {
				try {
					steps.remove().run();
				}
				catch (Throwable ex) {
					Failures.log("Cannot hand on a reply to ", chemical, ex);
				}
			}
			while (queued.decrementAndGet() > 0);
		}
	}

	@Override
	public void close() {
		closed = true;
		elsewhere.forEach(Runnable::run);
		Alarm alarm = timeout;
		if (alarm != null) {
			alarm.cancel();
		}
	}

}
