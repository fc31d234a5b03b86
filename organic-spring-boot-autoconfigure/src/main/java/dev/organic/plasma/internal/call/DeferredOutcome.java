package dev.organic.plasma.internal.call;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;

import dev.organic.plasma.Outcome;

/**
 * What a call returns when its reaction runs later. An emit takes it as no answer and
 * does not wait; {@code ask} waits.
 */
public final class DeferredOutcome {

	private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

	public void complete(Outcome result) {
		outcome.complete(result);
	}

	public Outcome await() throws InterruptedException {
		try {
			return outcome.get();
		}
		catch (ExecutionException ex) {
			return new Outcome(null, ex.getCause());
		}
	}

	public void whenComplete(Consumer<Outcome> action) {
		var unused = outcome.thenAccept(action);
	}

}
