package dev.organic.delivery.internal;

import java.util.concurrent.CompletableFuture;

import org.jspecify.annotations.Nullable;

/**
 * A pending answer whose work ends when it is cancelled, as a {@code Mono}'s does.
 * Cancelling any other future only hides that its work goes on.
 */
public final class StoppableAnswer extends CompletableFuture<@Nullable Object> {

	private final CompletableFuture<?> work;

	private StoppableAnswer(CompletableFuture<?> work) {
		this.work = work;
	}

	public static StoppableAnswer of(CompletableFuture<?> work) {
		StoppableAnswer answer = new StoppableAnswer(work);
		var unused = work.whenComplete((value, error) -> {
			if (error != null) {
				answer.completeExceptionally(error);
			}
			else {
				answer.complete(value);
			}
		});
		return answer;
	}

	@Override
	public boolean cancel(boolean interrupt) {
		return work.cancel(interrupt);
	}

}
