package dev.organic.actuate.internal;

import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/**
 * Under WebFlux an operation sees neither the body of a DELETE nor a parameter that it
 * does not declare. Either may have been meant to narrow a discard, so this refuses them.
 */
public final class ReactiveDiscardGuard implements WebFilter {

	private static final String REFUSAL = "{\"error\":\"Nothing was discarded. This request takes reaction and errorClass in its query, and no body.\"}";

	private final Supplier<@Nullable String> endpointPath;

	public ReactiveDiscardGuard(Supplier<@Nullable String> endpointPath) {
		this.endpointPath = endpointPath;
	}

	@Override
	public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
		ServerHttpRequest request = exchange.getRequest();
		String path = HttpMethod.DELETE.equals(request.getMethod()) ? endpointPath.get() : null;
		if (path == null || !request.getPath().value().endsWith(path)) {
			return chain.filter(exchange);
		}
		boolean hasBody = request.getHeaders().getContentLength() > 0
				|| request.getHeaders().containsHeader(HttpHeaders.TRANSFER_ENCODING);
		// With no reaction in the query, the endpoint refuses it itself.
		if (!request.getQueryParams().containsKey("reaction")
				|| (!hasBody && Set.of("reaction", "errorClass").containsAll(request.getQueryParams().keySet()))) {
			return chain.filter(exchange);
		}
		ServerHttpResponse response = exchange.getResponse();
		response.setStatusCode(HttpStatus.BAD_REQUEST);
		response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
		return response.writeWith(Mono.just(response.bufferFactory().wrap(REFUSAL.getBytes(StandardCharsets.UTF_8))));
	}

}
