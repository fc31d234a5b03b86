package dev.organic.web.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.util.ObjectUtils;

import dev.organic.plasma.internal.dispatch.ReactionResult;

/**
 * The levels that one request is inside of. Entering one runs its guards and loaders, and
 * leaving it runs its exits.
 */
final class EnteredLevels {

	private final List<Entered> entered = new ArrayList<>();

	private final Map<List<Object>, Object> loaded = new HashMap<>();

	private final RequestFields fields;

	private final RequestSteps steps;

	private final PendingResponse response;

	/**
	 * How many of the entered levels have let the request through. One whose guard
	 * forwarded it has not.
	 */
	private int passed;

	EnteredLevels(RequestFields fields, RequestSteps steps, PendingResponse response) {
		this.fields = fields;
		this.steps = steps;
		this.response = response;
	}

	/** Adds the steps down to a route. */
	void descendTo(MountedRoute route) {
		for (int i = 0; i < route.levels().size(); i++) {
			RouteLevel level = route.levels().get(i);
			if (i >= entered.size()) {
				steps.down.add(() -> {
					entered.add(new Entered(level, fields.segments(level), fields.states()));
					fields.addStates(level.states());
				});
				level.enter().forEach((guard) -> steps.down.add(() -> guard(guard, route)));
				steps.down.add(() -> passed = entered.size());
			}
			level.loaders().forEach((name, type) -> steps.down.add(() -> load(level, name, type)));
		}
	}

	/**
	 * Asks a guard. Only nothing, true and a map let the request through.
	 * @param required the route, if it is a fault that no reaction runs
	 */
	void guard(String type, @Nullable MountedRoute required) {
		steps.run(steps.prepare(type, false, EnteredLevels::refuses), (results) -> {
			for (ReactionResult guard : results) {
				Object given = RequestSteps.present(guard.answer());
				if (given instanceof Map<?, ?> states) {
					fields.addStates(states);
				}
				else if (Boolean.FALSE.equals(given) || AnswerWriter.isResponse(given)) {
					response.end((given instanceof Boolean) ? Problems.of(HttpStatus.FORBIDDEN) : given);
					return;
				}
				else if (refuses(given)) {
					throw new IllegalStateException("The guard " + guard.reaction().id() + " answered with a "
							+ ObjectUtils.nullSafeClassName(given)
							+ ". Answer with nothing, true or a Map to admit, and with false or a response to refuse.");
				}
			}
			if (required != null && results.stream().noneMatch((each) -> each.ranFor(type))) {
				throw RouteTable.unguarded(required, type);
			}
		});
	}

	private static boolean refuses(@Nullable Object answer) {
		Object given = RequestSteps.present(answer);
		return given != null && !Boolean.TRUE.equals(given) && !(given instanceof Map<?, ?>);
	}

	private void load(RouteLevel level, String name, String type) {
		List<Object> key = List.of(type, name, fields.segments(level));
		if (loaded.containsKey(key)) {
			fields.setParam(name, loaded.get(key));
			return;
		}
		steps.ask(type, (value) -> {
			if (value == null) {
				response.notFound();
			}
			else if (AnswerWriter.isResponse(value)) {
				response.end(value);
			}
			else {
				loaded.put(key, value);
				fields.setParam(name, value);
			}
		});
	}

	/**
	 * After a forward: a level stays entered if the new route passes through it by the
	 * same path.
	 */
	@SuppressWarnings("ReferenceEquality")
	void leaveUnshared(MountedRoute route, List<String> segments) {
		int shared = 0;
		while (shared < Math.min(passed, route.levels().size())
				&& entered.get(shared).level() == route.levels().get(shared)
				&& entered.get(shared).segments().equals(route.levels().get(shared).within(segments))) {
			shared++;
		}
		leave(shared);
		if (shared == 0) {
			steps.first.add(() -> fields.setStates(Map.of()));
		}
	}

	/** Adds the exits of all but the outermost levels. */
	void leave(int keep) {
		passed = Math.min(passed, keep);
		while (entered.size() > keep) {
			Entered last = entered.remove(entered.size() - 1);
			last.level().exit().forEach((type) -> steps.first.add(() -> response.review(type)));
			if (keep > 0) {
				steps.first.add(() -> fields.setStates(last.statesBefore()));
			}
		}
	}

	private record Entered(RouteLevel level, List<String> segments, Map<String, @Nullable Object> statesBefore) {
	}

}
