package dev.organic.actuate.internal;

import java.util.function.Supplier;

import reactor.core.publisher.Mono;

import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/**
 * Gives the Microscope Spring Security's CSRF token. The page asks for itself again
 * before each write, with a header that only a script of its own origin can send, and
 * reads the token from the answer's headers. So the document holds no secret, a token is
 * never stale, and looking opens no session.
 */
public final class CsrfHeaders {

	private static final String ASK = "Organic-Csrf";

	private static final String NAME = "Organic-Csrf-Header";

	private static final String TOKEN = "Organic-Csrf-Token";

	private CsrfHeaders() {
	}

	/**
	 * The endpoint calls it, since a separate management port has none of the filters.
	 */
	public static final class ForServlets implements MicroscopeEndpoint.CsrfSource {

		@Override
		public void addToResponse() {
			if (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current
					&& current.getResponse() != null && current.getRequest().getHeader(ASK) != null
					&& current.getRequest().getAttribute(CsrfToken.class.getName()) instanceof CsrfToken token) {
				current.getResponse().setHeader(NAME, token.getHeaderName());
				current.getResponse().setHeader(TOKEN, token.getToken());
			}
		}

	}

	/** An operation has no way to the exchange. */
	public static final class ForWebFlux implements WebFilter {

		private final Supplier<String> pathEnd;

		public ForWebFlux(Supplier<String> pathEnd) {
			this.pathEnd = pathEnd;
		}

		@Override
		public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
			Mono<org.springframework.security.web.server.csrf.CsrfToken> token = exchange
				.getAttribute(org.springframework.security.web.server.csrf.CsrfToken.class.getName());
			if (token == null || !exchange.getRequest().getHeaders().containsHeader(ASK)
					|| !exchange.getRequest().getPath().value().endsWith(pathEnd.get())) {
				return chain.filter(exchange);
			}
			return token.doOnNext((found) -> {
				exchange.getResponse().getHeaders().set(NAME, found.getHeaderName());
				exchange.getResponse().getHeaders().set(TOKEN, found.getToken());
			}).then(Mono.defer(() -> chain.filter(exchange)));
		}

	}

}
