package dev.organic.plasma.internal.call;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Feedback;

/** A {@link Feedback} whose answer the emit awaits like any other future. */
public final class PendingFeedback implements Feedback {

	private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

	@Override
	public void reply(@Nullable Object value) {
		result.complete(value);
	}

	@Override
	public void fail(Throwable error) {
		result.complete(new Reported(Objects.requireNonNull(error, "The error must not be null")));
	}

	/** What the call returns. */
	@SuppressWarnings("FutureReturnValueIgnored")
	public Object result() {
		return result;
	}

	/** A failure that does not halt the emit. */
	public record Reported(Throwable error) {
	}

}
