package dev.organic.web.internal;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;

/** Emits the chemicals of one request, in the name of the route that it has reached. */
final class RequestEmitter {

	private final RequestFields fields;

	private final MvcComponents mvc;

	private @Nullable SelectiveEmitter plasma;

	RequestEmitter(RequestFields fields, MvcComponents mvc) {
		this.fields = fields;
		this.mvc = mvc;
	}

	void emitBy(SelectiveEmitter route) {
		plasma = route;
	}

	/** Whether any pattern names a type, so that it is worth making its chemical. */
	boolean isWanted(String type) {
		return Objects.requireNonNull(plasma).isNamed(type, false);
	}

	/** Emits until a reaction answers, and returns that answer. */
	@Nullable Object first(String type) {
		List<ReactionResult> results = until(type, (given) -> true);
		return results.isEmpty() ? null : present(results.get(results.size() - 1).answer());
	}

	@Nullable Object firstIfWanted(String type) {
		return isWanted(type) ? first(type) : null;
	}

	List<ReactionResult> until(String type, Predicate<Object> settles) {
		return offer(fields.as(type, mvc), settles);
	}

	/** Emits a route's own chemical until a reaction answers. */
	List<ReactionResult> toEndpoint(String type) {
		return offer(fields.forEndpoint(type, mvc), (given) -> true);
	}

	private List<ReactionResult> offer(RequestChemical chemical, Predicate<Object> settles) {
		return Objects.requireNonNull(plasma).offer(chemical, Audience.until(settles));
	}

	/** An empty {@code Optional} is no answer. */
	static @Nullable Object present(@Nullable Object answer) {
		return (answer instanceof Optional<?> maybe) ? maybe.orElse(null) : answer;
	}

}
