package dev.organic.web.internal;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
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

	private static final String ATTRIBUTE = RouteExchange.class.getName();

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final RequestFields fields;

	private final RequestEmitter emitter;

	private final RouteGuards guards;

	private final PendingResponse response;

	private final EnteredLevels levels;

	private final MvcComponents mvc;

	private final String servletPath;

	private RouteExchange(ServerRequest request, MvcComponents mvc, String servletPath) {
		this.fields = new RequestFields(request);
		this.emitter = new RequestEmitter(fields, mvc);
		this.guards = new RouteGuards(fields, emitter);
		this.response = new PendingResponse(fields, emitter);
		this.levels = new EnteredLevels(fields, emitter, guards, response);
		this.mvc = mvc;
		this.servletPath = servletPath;
	}

	static RouteExchange of(ServerRequest request, MvcComponents mvc, String servletPath) {
		return (request.servletRequest().getAttribute(ATTRIBUTE) instanceof RouteExchange forwarded) ? forwarded
				: new RouteExchange(request, mvc, servletPath);
	}

	ServerResponse serve(ServerRequest request, MountedRoute route, Map<String, String> params) {
		return run(route.emitter(), () -> {
			levels.leaveUnshared(route, RequestFields.segments(request));
			fields.aim(request, route, params);
			Object early = announceRequest();
			early = (early != null) ? early : levels.descendTo(route);
			return (early != null) ? early : endpoint(request, route);
		});
	}

	ServerResponse serveUnknown(ServerRequest request, SelectiveEmitter membrane) {
		return run(membrane, () -> {
			fields.aim(request, null, Map.of());
			Object early = announceRequest();
			return (early != null) ? early : response.notFound();
		});
	}

	private @Nullable Object announceRequest() {
		return response.wasForwarded() ? null : emitter.firstIfWanted(REQUEST);
	}

	private ServerResponse run(SelectiveEmitter sender, Callable<@Nullable Object> work) {
		emitter.emitBy(sender);
		response.setPlainStatus(HttpStatus.OK);
		response.attempt(work);
		if (!(response.answer() instanceof Forward)) {
			levels.leaveAll();
			response.reviewIfWanted("http/beforeSendResponse");
		}
		Object answer = response.answer();
		if (answer instanceof Forward forward) {
			return new Responses.Direct((in, out) -> forward(forward, in, out));
		}
		Throwable failure = response.unanswered();
		return (failure == null) ? Responses.of(answer, response.plainStatus(), fields.wantsJson())
				: new Responses.Direct(new FailureWriter(failure, answer, response.plainStatus(), mvc));
	}

	private @Nullable Object endpoint(ServerRequest request, MountedRoute route)
			throws HttpMediaTypeNotSupportedException {
		Object vetoed = guards.askBeforeEndpoint();
		Object replaced = (vetoed != null) ? vetoed : emitter.firstIfWanted("http/execRoute");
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
		List<ReactionResult> results = emitter.toEndpoint(((MountedRoute.Emit) route.action()).type());
		Object given = results.isEmpty() ? null : results.get(results.size() - 1).answer();
		if ((given == null && results.stream().allMatch(ReactionResult::takesAnything))
				|| (given instanceof Optional<?> maybe && maybe.isEmpty())) {
			return response.notFound();
		}
		response.setPlainStatus(route.status());
		return RequestEmitter.present(given);
	}

	private @Nullable ModelAndView forward(Forward forward, HttpServletRequest in, HttpServletResponse out)
			throws ServletException, IOException {
		response.beginForward();
		HttpServletRequest forwarded = fields.forward(in, forward.url());
		in.setAttribute(ATTRIBUTE, this);
		try {
			in.getRequestDispatcher(servletPath + forward.url()).forward(forwarded, out);
			return null;
		}
		finally {
			// Levels are left over if a filter or a controller has answered. They can no
			// longer change that.
			response.endForward(out.getStatus());
			levels.leaveAll();
			if (response.unanswered() != null) {
				logger.error("An exit failed after a forward.", response.unanswered());
			}
		}
	}

}
