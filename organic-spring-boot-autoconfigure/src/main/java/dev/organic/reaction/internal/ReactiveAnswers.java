package dev.organic.reaction.internal;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import dev.organic.plasma.internal.Receiver;

/**
 * Lets a reaction answer with a {@code Mono}, or with a {@code Flux} as one list. Loaded
 * only for a method that declares one.
 */
final class ReactiveAnswers implements Receiver {

	private final Receiver call;

	private ReactiveAnswers(Receiver call) {
		this.call = call;
	}

	static Receiver of(Receiver call) {
		return new ReactiveAnswers(call);
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		Object answer = call.receive(chemical);
		return (answer instanceof Mono<?> one) ? one.toFuture()
				: (answer instanceof Flux<?> many) ? many.collectList().toFuture() : answer;
	}

}
