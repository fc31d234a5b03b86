package dev.organic.web.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Predicate;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;

/**
 * One request on its way down through the levels of a route and up again.
 * <p>
 * A forward is a real servlet forward, so that Spring Security judges the new path. The
 * exchange waits in a request attribute, and goes on from the levels that both routes
 * share.
 */
final class RouteExchange {

	static final String REQUEST = "http/request";

	static final String NOT_FOUND = "http/notFound";

	private static final String ATTRIBUTE = RouteExchange.class.getName();

	private static final int MAX_FORWARDS = 10;

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final List<Entered> entered = new ArrayList<>();

	private final Map<List<Object>, Object> loaded = new HashMap<>();

	private final RequestFields fields;

	private final MvcComponents mvc;

	private final String servletPath;

	private @Nullable PlasmaParts core;

	private @Nullable Object answer;

	private HttpStatusCode plainStatus = HttpStatus.OK;

	/** The failure that the answer stands for, until a reaction replaces that answer. */
	private @Nullable Throwable unanswered;

	private int forwards;

	/**
	 * How many of the entered levels have let the request through. One whose guard
	 * forwarded it has not.
	 */
	private int passed;

	private RouteExchange(ServerRequest request, MvcComponents mvc, String servletPath) {
		this.fields = new RequestFields(request);
		this.mvc = mvc;
		this.servletPath = servletPath;
	}

	static RouteExchange of(ServerRequest request, MvcComponents mvc, String servletPath) {
		return (request.servletRequest().getAttribute(ATTRIBUTE) instanceof RouteExchange forwarded) ? forwarded
				: new RouteExchange(request, mvc, servletPath);
	}

	ServerResponse serve(ServerRequest request, MountedRoute route, Map<String, String> params) {
		return run(route.core(), () -> {
			leaveUnshared(route, RequestFields.segments(request));
			fields.aim(request, route, params);
			Object early = (forwards == 0) ? event(REQUEST) : null;
			for (int i = 0; early == null && i < route.levels().size(); i++) {
				early = (i < entered.size()) ? load(route.levels().get(i)) : enter(route, route.levels().get(i));
			}
			return (early != null) ? early : endpoint(request, route);
		});
	}

	ServerResponse serveUnknown(ServerRequest request, PlasmaParts membrane) {
		return run(membrane, () -> {
			fields.aim(request, null, Map.of());
			Object early = (forwards == 0) ? event(REQUEST) : null;
			return (early != null) ? early : notFound();
		});
	}

	private ServerResponse run(PlasmaParts emitter, Callable<@Nullable Object> work) {
		core = emitter;
		plainStatus = HttpStatus.OK;
		attempt(work);
		if (!(answer instanceof Forward)) {
			leave(0);
			attempt(() -> replacement(
					has("http/beforeSendResponse") ? first(withResponse("http/beforeSendResponse")) : null));
		}
		if (answer instanceof Forward forward) {
			return new Responses.Direct((servlet, response) -> forward(forward, servlet, response));
		}
		Throwable failure = unanswered;
		return (failure == null) ? Responses.of(answer, plainStatus, fields.wantsJson())
				: new Responses.Direct((servlet, response) -> report(failure, servlet, response));
	}

	private void attempt(Callable<@Nullable Object> work) {
		try {
			answer = work.call();
			if (answer instanceof Forward && forwards >= MAX_FORWARDS) {
				throw new IllegalStateException("A request was forwarded more than " + MAX_FORWARDS
						+ " times. Break the loop of rewrites and forwards.");
			}
		}
		catch (Exception | AssertionError | LinkageError | StackOverflowError ex) {
			fail(Failures.original(ex));
		}
	}

	private void fail(Throwable failure) {
		if (unanswered != null && unanswered != failure) {
			failure.addSuppressed(unanswered);
		}
		fields.put("error", failure);
		answer = Responses.problem(failure);
		unanswered = failure;
		try {
			Object given = has("http/error") ? first(withResponse("http/error")) : null;
			if (given != null && !(given instanceof Forward && forwards >= MAX_FORWARDS)) {
				answer = replacement(given);
			}
		}
		catch (RuntimeException ex) {
			logger.error("A reaction to http/error failed.", ex);
		}
	}

	private @Nullable Object replacement(@Nullable Object given) {
		if (given == null) {
			return answer;
		}
		// A plain value takes the place of the body only, so a refusal stays one.
		plainStatus = (answer != null) ? HttpStatusCode.valueOf(Responses.statusOf(answer, plainStatus)) : plainStatus;
		if (unanswered != null && plainStatus.is5xxServerError()) {
			logger.error("A request failed, and a reaction replaced its response.", unanswered);
		}
		unanswered = null;
		return given;
	}

	private @Nullable Object enter(MountedRoute route, RouteLevel level) {
		entered.add(new Entered(level, fields.segments(level), fields.states()));
		fields.addStates(level.states());
		for (String guard : level.enter()) {
			List<ReactionResult> taken = offer(fields.as(guard, mvc), RouteExchange::refuses);
			Object refusal = judge(taken);
			if (refusal != null) {
				return refusal;
			}
			if (taken.stream().noneMatch((each) -> each.ranFor(guard))) {
				throw RouteTable.unguarded(route, guard);
			}
		}
		passed = entered.size();
		return load(level);
	}

	/** Only nothing, true and a map let a request through. */
	private static boolean refuses(@Nullable Object answer) {
		Object given = present(answer);
		return given != null && !Boolean.TRUE.equals(given) && !(given instanceof Map<?, ?>);
	}

	/**
	 * Takes the states that guards have given, and returns the response if one of them
	 * refused.
	 */
	private @Nullable Object judge(List<ReactionResult> guards) {
		for (ReactionResult guard : guards) {
			Object given = present(guard.answer());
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

	private @Nullable Object load(RouteLevel level) {
		for (Map.Entry<String, String> loader : level.loaders().entrySet()) {
			Object value = loaded.computeIfAbsent(List.of(loader.getValue(), loader.getKey(), fields.segments(level)),
					(key) -> first(fields.as(loader.getValue(), mvc)));
			if (value == null || Responses.isResponse(value)) {
				return (value != null) ? value : notFound();
			}
			fields.setParam(loader.getKey(), value);
		}
		return null;
	}

	private @Nullable Object endpoint(ServerRequest request, MountedRoute route)
			throws HttpMediaTypeNotSupportedException {
		Object vetoed = has("http/beforeEndpoint")
				? judge(offer(fields.as("http/beforeEndpoint", mvc), RouteExchange::refuses)) : null;
		Object replaced = (vetoed != null) ? vetoed : event("http/execRoute");
		if (replaced != null) {
			return replaced;
		}
		if (route.action() instanceof MountedRoute.Redirect redirect) {
			return ResponseEntity.status(route.status())
				.header(HttpHeaders.LOCATION, RouteUrls.redirect(redirect.rule(), request, fields.queryString()))
				.build();
		}
		if (route.action() instanceof MountedRoute.Rewrite rewrite) {
			return RouteUrls.rewrite(rewrite.rule(), request, fields.queryString());
		}
		fields.checkBody();
		List<ReactionResult> taken = offer(fields.forEndpoint(((MountedRoute.Emit) route.action()).type(), mvc),
				(given) -> true);
		Object given = taken.isEmpty() ? null : taken.get(taken.size() - 1).answer();
		if ((given == null && taken.stream().allMatch(ReactionResult::takesAnything))
				|| (given instanceof Optional<?> maybe && maybe.isEmpty())) {
			return notFound();
		}
		plainStatus = route.status();
		return present(given);
	}

	private Object notFound() {
		plainStatus = HttpStatus.NOT_FOUND;
		return Objects.requireNonNullElseGet(event(NOT_FOUND), () -> Responses.problem(HttpStatus.NOT_FOUND));
	}

	/**
	 * After a forward: a level stays entered if the new route passes through it by the
	 * same path.
	 */
	@SuppressWarnings("ReferenceEquality")
	private void leaveUnshared(MountedRoute route, List<String> segments) throws Exception {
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
		if (unanswered != null) {
			throw (unanswered instanceof Exception failure) ? failure : new ServletException(unanswered);
		}
	}

	private void leave(int keep) {
		for (int i = entered.size() - 1; i >= keep; i--) {
			Entered last = entered.remove(i);
			passed = Math.min(passed, i);
			last.level().exit().forEach((exit) -> attempt(() -> replacement(first(withResponse(exit)))));
			if (keep > 0) {
				fields.setStates(last.statesBefore());
			}
		}
	}

	private @Nullable ModelAndView forward(Forward forward, HttpServletRequest request, HttpServletResponse response)
			throws ServletException, IOException {
		forwards++;
		unanswered = null;
		HttpServletRequest forwarded = fields.forward(request, forward.url());
		request.setAttribute(ATTRIBUTE, this);
		try {
			request.getRequestDispatcher(servletPath + forward.url()).forward(forwarded, response);
			return null;
		}
		finally {
			// Levels are left over if a filter or a controller has answered. They can no
			// longer change that.
			answer = ResponseEntity.status(response.getStatus()).build();
			unanswered = null;
			leave(0);
			if (unanswered != null) {
				logger.error("An exit failed after a forward.", unanswered);
			}
		}
	}

	private @Nullable ModelAndView report(Throwable failure, HttpServletRequest request, HttpServletResponse response)
			throws Exception {
		if (failure instanceof RuntimeException denied && Responses.isForSecurity(denied)) {
			throw denied;
		}
		ServerHttpObservationFilter.findObservationContext(request).ifPresent((context) -> context.setError(failure));
		ModelAndView advised = (failure instanceof Exception exception) ? mvc.advise(request, response, exception)
				: null;
		if (advised != null) {
			return advised.isEmpty() ? null : advised;
		}
		if (Responses.statusOf(answer, plainStatus) >= 500) {
			logger.error("The request for " + Notation.oneLine(request.getRequestURI()) + " failed.", failure);
		}
		return Responses.of(answer, plainStatus).writeTo(request, response, mvc::converters);
	}

	private RequestChemical withResponse(String type) {
		fields.put("response", answer);
		fields.put("status", Responses.statusOf(answer, plainStatus));
		return fields.as(type, mvc);
	}

	private boolean has(String type) {
		return Objects.requireNonNull(core).selectiveEmitter("Routes and synapses").isNamed(type, false);
	}

	private @Nullable Object event(String type) {
		return has(type) ? first(fields.as(type, mvc)) : null;
	}

	private @Nullable Object first(RequestChemical chemical) {
		List<ReactionResult> taken = offer(chemical, (given) -> true);
		return taken.isEmpty() ? null : present(taken.get(taken.size() - 1).answer());
	}

	private List<ReactionResult> offer(RequestChemical chemical, Predicate<Object> settles) {
		return Objects.requireNonNull(core)
			.selectiveEmitter("Routes and synapses")
			.offer(chemical, Audience.until(settles));
	}

	private static @Nullable Object present(@Nullable Object answer) {
		return (answer instanceof Optional<?> maybe) ? maybe.orElse(null) : answer;
	}

	private record Entered(RouteLevel level, List<String> segments, Map<String, @Nullable Object> statesBefore) {
	}

}
