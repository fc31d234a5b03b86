package dev.organic.reaction.internal;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import dev.organic.delivery.internal.StoppableAnswer;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.MethodInfo;

/**
 * Lets a reaction answer with a {@code Mono}, or with a {@code Flux} as one list. Loaded
 * only for a method that may return one.
 */
final class ReactiveAnswers implements ReactionCall {

	private final ReactionCall call;

	private final MethodInfo method;

	private ReactiveAnswers(ReactionCall call, MethodInfo method) {
		this.call = call;
		this.method = method;
	}

	static ReactionCall of(ReactionCall call, MethodInfo method) {
		return new ReactiveAnswers(call, method);
	}

	static Object asMono(@Nullable Object result) {
		return (result instanceof Mono<?> || result instanceof Flux<?>) ? result : Mono.justOrEmpty(result);
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		Object answer = call.receive(chemical);
		return (answer instanceof Mono<?> one) ? StoppableAnswer.of(one.toFuture())
				: (answer instanceof Flux<?> many && !(chemical instanceof Bindable request && request.streams(method)))
						? StoppableAnswer.of(many.collectList().toFuture()) : answer;
	}

}
