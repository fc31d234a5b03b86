package dev.organic.web.internal;

import java.util.Set;
import java.util.stream.Stream;

import org.springframework.http.HttpMethod;

/** Whatever takes GET also takes HEAD. */
final class HttpMethods {

	private HttpMethods() {
	}

	/** Whether a mapping for some methods takes a request. */
	static boolean cover(Set<HttpMethod> mapped, HttpMethod requested) {
		return mapped.contains(requested) || (requested.equals(HttpMethod.HEAD) && mapped.contains(HttpMethod.GET));
	}

	/** Lists the methods of the requests that a mapping for one takes. */
	static Stream<HttpMethod> coveredBy(HttpMethod mapped) {
		return Stream.of(mapped, HttpMethod.HEAD).distinct().filter((requested) -> cover(Set.of(mapped), requested));
	}

}
