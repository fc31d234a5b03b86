package dev.organic.web.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import jakarta.servlet.ServletException;
import org.jspecify.annotations.Nullable;

/**
 * The levels that one request is inside of. Entering one runs its guards and loaders, and
 * leaving it runs its exits.
 */
final class EnteredLevels {

	private final List<Entered> entered = new ArrayList<>();

	private final Map<List<Object>, Object> loaded = new HashMap<>();

	private final RequestFields fields;

	private final RequestEmitter emitter;

	private final RouteGuards guards;

	private final PendingResponse response;

	/**
	 * How many of the entered levels have let the request through. One whose guard
	 * forwarded it has not.
	 */
	private int passed;

	EnteredLevels(RequestFields fields, RequestEmitter emitter, RouteGuards guards, PendingResponse response) {
		this.fields = fields;
		this.emitter = emitter;
		this.guards = guards;
		this.response = response;
	}

	/** Goes down to a route. Returns the answer if the request ends on the way. */
	@Nullable Object descendTo(MountedRoute route) {
		Object early = null;
		for (int i = 0; early == null && i < route.levels().size(); i++) {
			early = (i < entered.size()) ? load(route.levels().get(i)) : enter(route, route.levels().get(i));
		}
		return early;
	}

	private @Nullable Object enter(MountedRoute route, RouteLevel level) {
		entered.add(new Entered(level, fields.segments(level), fields.states()));
		fields.addStates(level.states());
		for (String guard : level.enter()) {
			Object refusal = guards.ask(route, guard);
			if (refusal != null) {
				return refusal;
			}
		}
		passed = entered.size();
		return load(level);
	}

	private @Nullable Object load(RouteLevel level) {
		for (Map.Entry<String, String> loader : level.loaders().entrySet()) {
			Object value = loaded.computeIfAbsent(List.of(loader.getValue(), loader.getKey(), fields.segments(level)),
					(key) -> emitter.first(loader.getValue()));
			if (value == null || Responses.isResponse(value)) {
				return (value != null) ? value : response.notFound();
			}
			fields.setParam(loader.getKey(), value);
		}
		return null;
	}

	/**
	 * After a forward: a level stays entered if the new route passes through it by the
	 * same path.
	 */
	@SuppressWarnings("ReferenceEquality")
	void leaveUnshared(MountedRoute route, List<String> segments) throws Exception {
		int shared = 0;
		while (shared < Math.min(entered.size(), route.levels().size())
				&& entered.get(shared).level() == route.levels().get(shared) && shared < passed
				&& entered.get(shared).segments().equals(route.levels().get(shared).within(segments))) {
			shared++;
		}
		leave(shared);
		if (shared == 0) {
			fields.setStates(Map.of());
		}
		Throwable unanswered = response.unanswered();
		if (unanswered != null) {
			throw (unanswered instanceof Exception failure) ? failure : new ServletException(unanswered);
		}
	}

	void leaveAll() {
		leave(0);
	}

	private void leave(int keep) {
		for (int i = entered.size() - 1; i >= keep; i--) {
			Entered last = entered.remove(i);
			passed = Math.min(passed, i);
			last.level().exit().forEach(response::review);
			if (keep > 0) {
				fields.setStates(last.statesBefore());
			}
		}
	}

	private record Entered(RouteLevel level, List<String> segments, Map<String, @Nullable Object> statesBefore) {
	}

}
