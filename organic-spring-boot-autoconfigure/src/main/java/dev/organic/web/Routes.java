package dev.organic.web;

import java.util.List;
import java.util.Map;
import java.util.Optional;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;

/** Finds the routes of DNA, and builds their URLs. */
public interface Routes {

	/**
	 * Lists the routes.
	 * @return those that take requests, the most specific path first
	 */
	List<Route> list();

	/**
	 * Finds a route.
	 * @param nameOrPath its name; or, beginning with a slash, its path as written or one
	 * that it serves
	 * @return the route, if there is one
	 */
	Optional<Route> find(String nameOrPath);

	/**
	 * Builds a route's URL, from the context path on. Every value is encoded.
	 * @param name the route
	 * @param params a value for each variable of its path; {@code rest} fills a
	 * {@code **}
	 * @param query a collection repeats its key, and a null is left out
	 * @return the URL, without scheme and host
	 * @throws IllegalArgumentException if the route is unknown or a param is missing
	 */
	String url(String name, Map<String, ?> params, Map<String, ?> query);

	/** As {@link #url}, as an answer that redirects there with 302. */
	default ResponseEntity<Void> redirect(String name, Map<String, ?> params, Map<String, ?> query) {
		return ResponseEntity.status(HttpStatus.FOUND).header(HttpHeaders.LOCATION, url(name, params, query)).build();
	}

	/** As {@link #url}, as an answer that goes on there inside the request. */
	Forward forward(String name, Map<String, ?> params, Map<String, ?> query);

	/**
	 * One route.
	 *
	 * @param name its key in DNA
	 * @param path its whole path, with those of the routes around it
	 * @param methods the HTTP methods that it takes
	 */
	record Route(String name, String path, List<String> methods) {
	}

}
