package dev.organic.web.internal;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.ui.ModelMap;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncManager;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.servlet.ModelAndView;

import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.dispatch.SelectiveEmit;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;

/**
 * One request on its way down through the levels of a route and up again.
 * <p>
 * A forward is a real servlet forward, so that Spring Security judges the new path, and a
 * pending answer makes the request asynchronous. In both cases the exchange waits in a
 * request attribute, and goes on with the next dispatch.
 */
final class RouteExchange {

	static final String REQUEST = "http/request";

	private static final String BEFORE_SEND = "http/beforeSendResponse";

	private static final String ATTRIBUTE = RouteExchange.class.getName();

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final RequestFields fields;

	private final RequestSteps steps;

	private final PendingResponse response;

	private final EnteredLevels levels;

	private final String servletPath;

	private Wait waitsFor = Wait.NOTHING;

	private @Nullable Object awaited;

	private boolean leaving;

	/** A filter may have set one before. */
	private int statusOnArrival;

	RouteExchange(RequestContent content, MvcComponents mvc, String servletPath) {
		this.fields = new RequestFields(content, mvc);
		this.steps = new RequestSteps(fields);
		this.response = new PendingResponse(fields, steps);
		this.levels = new EnteredLevels(fields, steps, response);
		this.servletPath = servletPath;
	}

	static @Nullable RouteExchange takeFrom(HttpServletRequest request) {
		RouteExchange waiting = (RouteExchange) request.getAttribute(ATTRIBUTE);
		if (waiting != null) {
			request.removeAttribute(ATTRIBUTE);
		}
		return waiting;
	}

	/** Begins a dispatch, and returns the request to go on with. */
	HttpServletRequest arrive(HttpServletRequest request, SelectiveEmitter sender) {
		WebAsyncManager async = WebAsyncUtils.getAsyncManager(request);
		if (waitsFor == Wait.NOTHING) {
			steps.emitBy(sender);
		}
		else {
			awaited = async.getConcurrentResult();
			async.clearConcurrentResult();
		}
		request.setAttribute(ATTRIBUTE, this);
		return fields.content().hasDocument() ? request : fields.content().unread(request);
	}

	@Nullable ModelAndView serve(@Nullable MountedRoute route, ServletWebRequest web, ModelMap model) throws Exception {
		Wait over = waitsFor;
		Object result = awaited;
		waitsFor = Wait.NOTHING;
		fields.serveBy(web);
		fields.model().mergeAttributes(model);
		AnswerWriter writer = new AnswerWriter(fields.mvc(), web, fields.model());
		try {
			if (over == Wait.NOTHING) {
				statusOnArrival = writer.response().getStatus();
				begin(route, web.getRequest());
			}
			else if (over == Wait.STREAM && (result == null || result instanceof Throwable)) {
				// The exits have run, and a failure is left to Spring MVC.
				if (result instanceof Throwable failure) {
					throw (failure instanceof Exception exception) ? exception : new ServletException(failure);
				}
				return null;
			}
			else if (result instanceof Throwable failure) {
				if (over == Wait.REACTION) {
					steps.first.pop();
				}
				response.fail(failure);
			}
			else if (over != Wait.REACTION) {
				steps.first.push(() -> response.settle(result));
			}
			return runSteps(writer, web.getRequest().isAsyncSupported()) ? finish(writer, web) : null;
		}
		finally {
			fields.serveBy(null);
			if (waitsFor != Wait.NOTHING) {
				web.getRequest().setAttribute(ATTRIBUTE, this);
			}
		}
	}

	private void begin(@Nullable MountedRoute route, HttpServletRequest request) {
		leaving = false;
		if (route != null && response.wasForwarded()) {
			levels.leaveUnshared(route, RequestFields.segments(RouteUrls.pathOf(request).pathWithinApplication()));
		}
		steps.down.add(() -> fields.aim(request, route));
		if (!response.wasForwarded() && steps.isWanted(REQUEST)) {
			steps.down.add(() -> steps.ask(REQUEST, response::end));
		}
		if (route == null) {
			steps.down.add(response::notFound);
			return;
		}
		fields.setReviewed(() -> steps.isWanted(BEFORE_SEND)
				|| route.levels().stream().anyMatch((level) -> !level.exit().isEmpty()));
		levels.descendTo(route);
		if (steps.isWanted("http/beforeEndpoint")) {
			steps.down.add(() -> levels.guard("http/beforeEndpoint", null));
		}
		if (steps.isWanted("http/execRoute")) {
			steps.down.add(() -> steps.ask("http/execRoute", response::end));
		}
		steps.down.add(() -> act(route));
	}

	/** Returns false if the request has given up its thread. */
	private boolean runSteps(AnswerWriter writer, boolean mayGiveUp) {
		for (RequestSteps.Step step = nextStep(); step != null; step = nextStep()) {
			try {
				step.run();
				int status = writer.response().getStatus();
				if (status >= 300 && status != statusOnArrival && !steps.down.isEmpty()) {
					// A guard or a loader has refused on the servlet's response.
					response.endAsWritten(status);
				}
				CompletableFuture<?> pending = steps.pending();
				if (pending != null && mayGiveUp) {
					DeferredResult<Boolean> resumed = new DeferredResult<>(fields.mvc().timeout());
					WebAsyncUtils.getAsyncManager(writer.web()).startDeferredResultProcessing(resumed);
					var unused = pending.whenComplete((value, timeout) -> resumed.setResult(true));
					waitsFor = Wait.REACTION;
					return false;
				}
				if (pending != null) {
					pending.exceptionally((timeout) -> null).join();
				}
				else if (mayGiveUp && AnswerWriter.isAwaited(response.answer().value())) {
					writer.await(response.answer());
					waitsFor = Wait.ANSWER;
					return false;
				}
			}
			catch (Throwable ex) {
				if (ex instanceof VirtualMachineError fatal && !(ex instanceof StackOverflowError)) {
					throw fatal;
				}
				response.fail(Failures.original(ex));
			}
		}
		return true;
	}

	private RequestSteps.@Nullable Step nextStep() {
		if (steps.first.isEmpty() && steps.down.isEmpty() && !leaving
				&& !(response.answer().value() instanceof Forward)) {
			leaving = true;
			levels.leave(0);
			if (steps.isWanted(BEFORE_SEND)) {
				steps.first.add(() -> response.review(BEFORE_SEND));
			}
		}
		return steps.next();
	}

	private void act(MountedRoute route) throws Exception {
		ServletWebRequest web = Objects.requireNonNull(fields.unread());
		String query = fields.content().queryString();
		if (route.action() instanceof MountedRoute.Redirect redirect) {
			response.end(ResponseEntity.status(route.status())
				.header(HttpHeaders.LOCATION, RouteUrls.redirect(redirect.rule(), web.getRequest(), query))
				.build());
		}
		else if (route.action() instanceof MountedRoute.Rewrite rewrite) {
			response.end(RouteUrls.rewrite(rewrite.rule(), web.getRequest(), query));
		}
		else if (route.action() instanceof MountedRoute.Emit action) {
			SelectiveEmit emit = steps.prepare(action.type(), true, (given) -> true);
			fields.content()
				.check(() -> emit.takers()
					.stream()
					.map(ReactionInfo::method)
					.anyMatch((method) -> method != null && !method.fromRequest().isEmpty() && !method.takesFields()));
			steps.run(emit, (results) -> answer(route, results));
		}
	}

	private void answer(MountedRoute route, List<ReactionResult> results) {
		// The one that answered, else the last that does more than watch.
		ReactionResult last = null;
		for (ReactionResult result : results) {
			last = (result.answer() != null || !result.takesAnything()) ? result : last;
		}
		if (last == null) {
			response.notFound();
			return;
		}
		ReactionHandler handler = fields.mvc().handlerOf(last.reaction().method());
		HttpStatusCode marked = (route.status().value() != 200) ? route.status() : handler.status();
		int set = Objects.requireNonNull(Objects.requireNonNull(fields.unread()).getResponse()).getStatus();
		if (last.answer() == null && fields.model().isRequestHandled() && marked == null) {
			response.endAsWritten(set);
			return;
		}
		String reason = (route.status().value() == 200 && marked != null) ? handler.reason() : null;
		response.end(new PendingResponse.Answer(null, (marked != null) ? marked : HttpStatusCode.valueOf(set),
				last.reaction().method(), true, reason));
		response.settle(last.answer());
	}

	private @Nullable ModelAndView finish(AnswerWriter writer, ServletWebRequest web) throws Exception {
		if (response.answer().value() instanceof Forward forward) {
			forward(forward, writer, web);
			return null;
		}
		Throwable failure = response.unanswered();
		ModelAndView view = (failure != null) ? writer.write(failure, response.answer())
				: writer.write(response.answer());
		waitsFor = WebAsyncUtils.getAsyncManager(web).isConcurrentHandlingStarted() ? Wait.STREAM : Wait.NOTHING;
		return view;
	}

	private void forward(Forward forward, AnswerWriter writer, ServletWebRequest web) throws Exception {
		HttpServletRequest request = web.getRequest();
		HttpServletResponse out = writer.response();
		response.beginForward();
		request.setAttribute(ATTRIBUTE, this);
		try {
			request.getRequestDispatcher(servletPath + forward.url())
				.forward(fields.content().forward(request, forward.url()), out);
		}
		finally {
			if (waitsFor == Wait.NOTHING && takeFrom(request) != null) {
				// A filter or a controller has answered, and the exits can no longer
				// change that.
				fields.serveBy(web);
				response.endAsWritten(out.getStatus());
				leaving = true;
				levels.leave(0);
				runSteps(writer, false);
				if (response.unanswered() != null) {
					logger.error("An exit failed after a forward.", response.unanswered());
				}
			}
		}
	}

	/** What an asynchronous request waits for. */
	private enum Wait {

		NOTHING, REACTION, ANSWER, STREAM

	}

}
