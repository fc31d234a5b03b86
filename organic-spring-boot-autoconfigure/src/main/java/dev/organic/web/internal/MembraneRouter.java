package dev.organic.web.internal;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Ordered;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.PathContainer;
import org.springframework.web.HttpRequestMethodNotSupportedException;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.NoHandlerFoundException;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.resource.NoResourceFoundException;
import org.springframework.web.util.pattern.PathPattern;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;

/**
 * Where Spring MVC meets the membranes. As a router function it gets MVC's interceptors,
 * CORS and converters. As an exception resolver it hears of the paths that nothing
 * served, not even a static resource.
 */
public final class MembraneRouter implements RouterFunction<ServerResponse>, HandlerExceptionResolver, Ordered {

	private final RouteTable table;

	private final MvcComponents mvc;

	private final Participants participants;

	private final Function<Participant, SelectiveEmitter> emitters;

	private final SelectiveEmitter reactions;

	public MembraneRouter(RouteTable table, MvcComponents mvc, Plasma plasma) {
		this.table = table;
		this.mvc = mvc;
		PlasmaParts parts = PlasmaParts.of(plasma);
		this.participants = parts.monitor().participants();
		this.emitters = parts.selectiveEmitters("Routes");
		this.reactions = parts.selectiveEmitter("Routes");
	}

	@Override
	public Optional<HandlerFunction<ServerResponse>> route(ServerRequest request) {
		HttpServletRequest servlet = request.servletRequest();
		List<MountedRoute> routes = table.routes();
		if (routes.isEmpty() || servlet.getDispatcherType() == DispatcherType.ERROR) {
			return Optional.empty();
		}
		PathContainer path = request.requestPath().pathWithinApplication();
		HttpMethod method = CorsUtils.isPreFlightRequest(servlet)
				? HttpMethod.valueOf(servlet.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD)) : request.method();
		MountedRoute other = null;
		for (MountedRoute route : routes) {
			PathPattern.PathMatchInfo match = route.pattern().matchAndExtract(path);
			if (match != null && route.takes(method)) {
				if (route.pattern().hasPatternSyntax() && table.controllers().take(method, path, route.pattern())) {
					return Optional.empty();
				}
				request.attributes().put(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE, route.pattern());
				return Optional.of((matched) -> RouteExchange.of(matched, mvc, table.servletPath())
					.serve(matched, route, match.getUriVariables()));
			}
			other = (other == null && match != null) ? route : other;
		}
		if (other == null || table.controllers().take(method, path, null)) {
			return Optional.empty();
		}
		request.attributes().put(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE, other.pattern());
		return Optional.of(this::allow);
	}

	private ServerResponse allow(ServerRequest request) {
		PathContainer path = request.requestPath().pathWithinApplication();
		Set<HttpMethod> allowed = Stream
			.concat(table.routes()
				.stream()
				.filter((route) -> route.pattern().matches(path))
				.flatMap((route) -> route.methods().stream()), table.controllers().methodsAt(path))
			.flatMap(HttpMethods::coveredBy)
			.collect(Collectors.toCollection(LinkedHashSet::new));
		allowed.add(HttpMethod.OPTIONS);
		return request.method().equals(HttpMethod.OPTIONS) ? ServerResponse.ok().allow(allowed).build()
				: Responses.of(Responses.problem(new HttpRequestMethodNotSupportedException(request.method().name(),
						allowed.stream().map(HttpMethod::name).toList())), HttpStatus.OK);
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest servlet, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		if (!(failure instanceof NoResourceFoundException || failure instanceof NoHandlerFoundException)
				|| table.routes().isEmpty() || !(reactions.isNamed(PendingResponse.NOT_FOUND, false)
						|| reactions.isNamed(RouteExchange.REQUEST, false))) {
			return null;
		}
		ServerRequest request = ServerRequest.create(servlet, mvc.converters());
		SelectiveEmitter membrane = emitters
			.apply(participants.named(Participant.Kind.ORGANELLE, table.routes().get(0).levels().get(0).name()));
		try {
			ModelAndView view = RouteExchange.of(request, mvc, table.servletPath())
				.serveUnknown(request, membrane)
				.writeTo(servlet, response, mvc::converters);
			return (view != null) ? view : new ModelAndView();
		}
		catch (ServletException | IOException ex) {
			failure.addSuppressed(ex);
			return null;
		}
	}

	/** Before the resolvers that would turn a missing resource into the default 404. */
	@Override
	public int getOrder() {
		return -1;
	}

}
