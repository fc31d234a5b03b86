package dev.organic.web.internal;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.organic.plasma.internal.dispatch.ReactionResult;

/** Asks the guards of one request. Each call returns the refusal, or null to go on. */
record RouteGuards(RequestFields fields, RequestEmitter emitter) {

	private static final String BEFORE_ENDPOINT = "http/beforeEndpoint";

	/** A guard that no reaction has run for fails the request. */
	@Nullable Object ask(MountedRoute route, String guard) {
		List<ReactionResult> results = emitter.until(guard, RouteGuards::refuses);
		Object refusal = judge(results);
		if (refusal == null && results.stream().noneMatch((each) -> each.ranFor(guard))) {
			throw RouteTable.unguarded(route, guard);
		}
		return refusal;
	}

	@Nullable Object askBeforeEndpoint() {
		return emitter.isWanted(BEFORE_ENDPOINT) ? judge(emitter.until(BEFORE_ENDPOINT, RouteGuards::refuses)) : null;
	}

	/** Only nothing, true and a map let a request through. */
	private static boolean refuses(@Nullable Object answer) {
		Object given = RequestEmitter.present(answer);
		return given != null && !Boolean.TRUE.equals(given) && !(given instanceof Map<?, ?>);
	}

	/**
	 * Takes the states that guards have given, and returns the response if one of them
	 * refused.
	 */
	private @Nullable Object judge(List<ReactionResult> guards) {
		for (ReactionResult guard : guards) {
			Object given = RequestEmitter.present(guard.answer());
			if (given instanceof Map<?, ?> states) {
				fields.addStates(states);
			}
			else if (Boolean.FALSE.equals(given) || Responses.isResponse(given)) {
				return (given instanceof Boolean) ? Responses.problem(HttpStatus.FORBIDDEN) : given;
			}
			else if (given != null && refuses(given)) {
				throw new IllegalStateException("The guard " + guard.reaction().id() + " answered with a "
						+ given.getClass().getName()
						+ ". Answer with nothing, true or a Map to admit, and with false or a response to refuse.");
			}
		}
		return null;
	}

}
