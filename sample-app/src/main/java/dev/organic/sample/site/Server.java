package dev.organic.sample.site;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RequestPredicate;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.util.UriUtils;

import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;

/** The membrane: turns HTTP requests into chemicals, and their answers into responses. */
class Server implements RouterFunction<ServerResponse> {

	private static final MediaType HTML = new MediaType(MediaType.TEXT_HTML, StandardCharsets.UTF_8);

	private final Plasma plasma;

	private final RouterFunction<ServerResponse> routes;

	Server(Plasma plasma, Settings settings) {
		this.plasma = plasma;
		RequestPredicate pages = RequestPredicates.methods(HttpMethod.GET, HttpMethod.HEAD);
		for (String path : settings.except()) {
			pages = pages.and(RequestPredicates.path(path).negate());
		}
		this.routes = RouterFunctions.route(pages, this::serve);
	}

	@Override
	public Optional<HandlerFunction<ServerResponse>> route(ServerRequest request) {
		return routes.route(request);
	}

	private ServerResponse serve(ServerRequest request) {
		String path = UriUtils.decode(request.requestPath().pathWithinApplication().value(), StandardCharsets.UTF_8);
		Html html = plasma.emitOnce(new Request(path), Html.class).orElseThrow();
		return ServerResponse.status(html.status()).contentType(HTML).body(html.text());
	}

	/** The paths that other handlers serve. */
	@FromDna
	record Settings(List<String> except) {
	}

}
