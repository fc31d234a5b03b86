package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.transaction.CallTransactions;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * The time limit of one call.
 * <p>
 * When it runs out, the thread is interrupted, and the call's statements are cancelled,
 * since JDBC ignores interrupts. From then on the call has failed, whatever it returns,
 * and can commit nothing. A call that is still running a moment later is abandoned: its
 * connections are closed, which rolls its transactions back and frees their locks.
 */
public final class CallTimeout {

	public static final long GRACE_MILLIS = 1000;

	private static final BareThreads THREADS = new BareThreads("organic-timeout-");

	private static final ScheduledExecutorService TIMER = THREADS.timer();

	/**
	 * Held while the call is acted on, so that nothing reaches the thread's next work.
	 */
	private final ReentrantLock lock = new ReentrantLock();

	private final Thread thread = Thread.currentThread();

	private final CallTransactions transactions = new CallTransactions(lock, this::check);

	private final String reaction;

	private final @Nullable Duration limit;

	private final Duration patience;

	private final Consumer<RuntimeException> onAbandoned;

	/** Completes with the failure when the time runs out. */
	private final CompletableFuture<RuntimeException> expiry = new CompletableFuture<>();

	private volatile boolean abandoned;

	private @Nullable Future<?> alarm;

	private boolean ended;

	/**
	 * Makes one for a call on this thread.
	 * @param limit null for none
	 * @param patience how long past the limit a pending answer counts as a running call
	 * @param onAbandoned gets the failure on another thread. The call's own thread waits
	 * for it before it goes on.
	 */
	public CallTimeout(String reaction, @Nullable Duration limit, Duration patience,
			Consumer<RuntimeException> onAbandoned) {
		this.reaction = reaction;
		this.limit = limit;
		this.patience = patience;
		this.onAbandoned = onAbandoned;
	}

	/**
	 * Makes the call.
	 * @param caller calls what it is given in place of the target, and waits for the
	 * answer
	 */
	public @Nullable Object run(ReactionCall target, Function<ReactionCall, @Nullable Object> caller) {
		if (limit == null) {
			return caller.apply(target);
		}
		Object answer;
		try {
			begin(limit);
			answer = caller.apply((chemical) -> receive(target, chemical));
		}
		catch (RuntimeException | Error ex) {
			end();
			failIfExpired(ex);
			throw ex;
		}
		end();
		check();
		return answer;
	}

	/** Fails inside the call, where failures are counted and observed. */
	private @Nullable Object receive(ReactionCall target, Object chemical) throws Throwable {
		Object result;
		try {
			result = target.receive(chemical);
			if (result instanceof CompletionStage<?> pending) {
				awaitEnd(pending);
			}
		}
		catch (Throwable ex) {
			failIfExpired(ex);
			throw ex;
		}
		check();
		return result;
	}

	/** The work behind a pending answer is the call too, and no interrupt reaches it. */
	private void awaitEnd(CompletionStage<?> pending) {
		CompletableFuture<Boolean> over = new CompletableFuture<>();
		var unused = pending.whenComplete((value, error) -> over.complete(true));
		CompletableFuture.anyOf(over, expiry).join();
		if (hasExpired()) {
			if (pending instanceof StoppableAnswer stoppable) {
				stoppable.cancel(true);
			}
			over.completeOnTimeout(true, TimeUnit.NANOSECONDS.convert(patience), TimeUnit.NANOSECONDS).join();
		}
	}

	private void failIfExpired(Throwable thrown) {
		RuntimeException expired = failure();
		if (expired != null && expired != thrown) {
			expired.addSuppressed(thrown);
		}
		check();
	}

	private void check() {
		RuntimeException expired = failure();
		if (expired != null) {
			throw expired;
		}
	}

	public boolean hasExpired() {
		return expiry.isDone();
	}

	private @Nullable RuntimeException failure() {
		return expiry.isDone() ? expiry.join() : null;
	}

	public boolean wasAbandoned() {
		return abandoned;
	}

	private void begin(Duration allowed) {
		transactions.enter();
		whileRunning(() -> after(TimeUnit.MILLISECONDS.convert(allowed), () -> expire(allowed)));
	}

	private void expire(Duration allowed) {
		whileRunning(() -> {
			String message = "Reaction %s timed out after %d ms, and was interrupted.".formatted(reaction,
					allowed.toMillis());
			TimeoutException where = new TimeoutException(message);
			where.setStackTrace(thread.getStackTrace());
			expiry.complete(new ReactionException(message, List.of(where)));
			thread.interrupt();
			after(GRACE_MILLIS, this::abandon);
		});
		transactions.cancelStatements();
	}

	private void abandon() {
		whileRunning(() -> {
			RuntimeException expired = failure();
			if (expired != null) {
				abandoned = true;
				transactions.closeConnections();
				onAbandoned.accept(expired);
			}
		});
	}

	/** Each step may wait for a database, and so gets a thread of its own. */
	private void after(long millis, Runnable step) {
		alarm = TIMER.schedule(() -> THREADS.newThread(step).start(), millis, TimeUnit.MILLISECONDS);
	}

	private void end() {
		whileRunning(() -> {
			ended = true;
			transactions.leave();
			if (alarm != null) {
				alarm.cancel(false);
			}
			if (hasExpired()) {
				Thread.interrupted();
			}
		});
	}

	private void whileRunning(Runnable step) {
		lock.lock();
		try {
			if (!ended) {
				step.run();
			}
		}
		finally {
			lock.unlock();
		}
	}

}
