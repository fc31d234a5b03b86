package dev.organic.actuate.internal;

import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.context.ApplicationContext;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/** Does for writes under WebFlux what an operation cannot, since it has no request. */
public final class ReactiveWrites implements WebFilter {

	private static final String REFUSAL = "{\"error\":\"Nothing was discarded. This request takes reaction and errorClass in its query, and no body.\"}";

	private final Function<String, @Nullable String> paths;

	private final Predicate<@Nullable ApplicationContext> isForManagement;

	/**
	 * Makes one.
	 * @param paths gives an exposed endpoint's path, else null
	 * @param isForManagement whether a server has the endpoints, since another may have
	 * routes with their paths
	 */
	public ReactiveWrites(Function<String, @Nullable String> paths,
			Predicate<@Nullable ApplicationContext> isForManagement) {
		this.paths = paths;
		this.isForManagement = isForManagement;
	}

	@Override
	public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
		if (!isForManagement.test(exchange.getApplicationContext())) {
			return chain.filter(exchange);
		}
		ServerHttpRequest request = exchange.getRequest();
		String path = request.getPath().pathWithinApplication().value();
		if (HttpMethod.DELETE.equals(request.getMethod()) && isOf("outbox", path) && mayBeMeantNarrower(request)) {
			return refuse(exchange.getResponse());
		}
		if (HttpMethod.POST.equals(request.getMethod())) {
			String parent = path.substring(0, Math.max(0, path.lastIndexOf('/')));
			if (isOf("outbox", parent) || isOf("synapse", parent) || isOf("synapse", path)) {
				return chain.filter(exchange.mutate().request(asEmptyJson(request)).build());
			}
		}
		return chain.filter(exchange);
	}

	private boolean isOf(String endpoint, String path) {
		return path.equals(paths.apply(endpoint));
	}

	/** An operation sees neither the body of a DELETE nor an undeclared parameter. */
	private static boolean mayBeMeantNarrower(ServerHttpRequest request) {
		Set<String> names = request.getQueryParams().keySet();
		return names.contains("reaction")
				&& (!Set.of("reaction", "errorClass").containsAll(names) || request.getHeaders().getContentLength() > 0
						|| request.getHeaders().containsHeader(HttpHeaders.TRANSFER_ENCODING));
	}

	private static Mono<Void> refuse(ServerHttpResponse response) {
		response.setStatusCode(HttpStatus.BAD_REQUEST);
		response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
		return response.writeWith(Mono.just(response.bufferFactory().wrap(REFUSAL.getBytes(StandardCharsets.UTF_8))));
	}

	/** Only the operation that takes JSON is told its caller. */
	private static ServerHttpRequest asEmptyJson(ServerHttpRequest request) {
		return new ServerHttpRequestDecorator(
				request.mutate().header(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE).build()) {

			@Override
			public Flux<DataBuffer> getBody() {
				return Flux.empty();
			}

		};
	}

}
