package dev.organic.reaction.internal;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Lets a reaction answer with a {@code Mono}, or with a {@code Flux} as one list. Loaded
 * only for a method that declares one.
 */
final class ReactiveAnswers implements ReactionCall {

	private final ReactionCall call;

	private ReactiveAnswers(ReactionCall call) {
		this.call = call;
	}

	static ReactionCall of(ReactionCall call) {
		return new ReactiveAnswers(call);
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		Object answer = call.receive(chemical);
		return (answer instanceof Mono<?> one) ? one.toFuture()
				: (answer instanceof Flux<?> many) ? many.collectList().toFuture() : answer;
	}

}
