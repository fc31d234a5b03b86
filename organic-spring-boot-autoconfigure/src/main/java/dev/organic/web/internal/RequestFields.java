package dev.organic.web.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.util.pattern.PathPattern;

/**
 * The fields that all the chemicals of one request have, as they stand. Nothing that a
 * client sends can name one of them.
 */
final class RequestFields {

	private Map<String, @Nullable Object> fields = new LinkedHashMap<>(32);

	/** Whether a chemical has that very map, so that a change needs a copy. */
	private boolean shared;

	private Map<String, @Nullable Object> states = Map.of();

	private List<String> segments = List.of();

	private Map<String, @Nullable Object> params = Map.of();

	private final ModelAndViewContainer model = new ModelAndViewContainer();

	private final RequestContent content;

	private final MvcComponents mvc;

	/** Null while no thread serves the request, and after its end. */
	private volatile @Nullable ServletWebRequest web;

	private BooleanSupplier reviewed = () -> true;

	RequestFields(RequestContent content, MvcComponents mvc) {
		this.content = content;
		this.mvc = mvc;
	}

	/** Reads the request as it arrives at a route, or at none. */
	@SuppressWarnings("unchecked")
	void aim(HttpServletRequest request, @Nullable MountedRoute route) {
		Map<String, String> headers = new LinkedHashMap<>();
		for (Enumeration<String> names = request.getHeaderNames(); names.hasMoreElements();) {
			String name = names.nextElement();
			for (Enumeration<String> values = request.getHeaders(name); values.hasMoreElements();) {
				headers.merge(name.toLowerCase(Locale.ROOT), values.nextElement(), (a, b) -> a + ", " + b);
			}
		}
		Map<String, String> cookies = new LinkedHashMap<>();
		for (Cookie cookie : Objects.requireNonNullElse(request.getCookies(), new Cookie[0])) {
			cookies.putIfAbsent(cookie.getName(), cookie.getValue());
		}
		PathContainer path = RouteUrls.pathOf(request).pathWithinApplication();
		segments = segments(path);
		params = (route != null
				&& request.getAttribute(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE) instanceof Map<?, ?> map)
						? Collections.unmodifiableMap((Map<String, @Nullable Object>) map) : Map.of();
		if (route != null && route.pattern().getPatternString().contains("{*")) {
			// The older AntPathMatcher knows no such variable.
			PathPattern.PathMatchInfo match = route.pattern().matchAndExtract(path);
			params = (match != null) ? with(params, match.getUriVariables()) : params;
		}
		put("method", request.getMethod());
		put("headers", Collections.unmodifiableMap(headers));
		put("cookies", Collections.unmodifiableMap(cookies));
		put("body", content.body());
		put("files", content.files());
		put("route", (route != null) ? route.name() : null);
		put("path", decoded(path));
		put("rest", (route != null) ? rest(route) : List.of());
		put("query", content.query());
		fields.remove("response");
		fields.remove("status");
		// Spring matches the path as it was sent, and a reaction may well make a file's
		// name of it.
		for (String segment : segments) {
			if (route != null && isUnsafe(segment)) {
				throw new ResponseStatusException(HttpStatus.BAD_REQUEST,
						"The path has a segment that is '.' or '..', or holds a slash, a backslash or NUL.");
			}
		}
	}

	private static boolean isUnsafe(String segment) {
		return segment.equals(".") || segment.equals("..") || segment.indexOf('/') >= 0 || segment.indexOf('\\') >= 0
				|| segment.indexOf('\0') >= 0;
	}

	static List<String> segments(PathContainer path) {
		List<String> segments = new ArrayList<>();
		for (PathContainer.Element element : path.elements()) {
			if (element instanceof PathContainer.PathSegment segment) {
				segments.add(segment.valueToMatch());
			}
		}
		return Collections.unmodifiableList(segments);
	}

	private static String decoded(PathContainer path) {
		String raw = path.value();
		return (raw.indexOf('%') < 0 && raw.indexOf(';') < 0) ? raw
				: path.elements()
					.stream()
					.map((element) -> (element instanceof PathContainer.PathSegment segment) ? segment.valueToMatch()
							: element.value())
					.collect(Collectors.joining());
	}

	private List<String> rest(MountedRoute route) {
		String pattern = route.pattern().getPatternString();
		if (!pattern.endsWith("/**") && !pattern.contains("/{*")) {
			return List.of();
		}
		int before = StringUtils
			.countOccurrencesOf(PathTemplates.replace(pattern, (variable) -> "", UnaryOperator.identity()), "/") - 1;
		return segments.subList(Math.min(before, segments.size()), segments.size());
	}

	RequestContent content() {
		return content;
	}

	MvcComponents mvc() {
		return mvc;
	}

	ModelAndViewContainer model() {
		return model;
	}

	/** Whether exits or other reactions are to see the response. */
	boolean isReviewed() {
		return reviewed.getAsBoolean();
	}

	void setReviewed(BooleanSupplier value) {
		reviewed = value;
	}

	void serveBy(@Nullable ServletWebRequest current) {
		web = current;
	}

	/** Returns the request with its body at the start, if it is being served. */
	@Nullable ServletWebRequest unread() {
		ServletWebRequest current = web;
		HttpServletRequest request = (current != null) ? content.unread(current.getRequest()) : null;
		return (current == null || request == null || request.equals(current.getRequest())) ? current
				: new ServletWebRequest(request, current.getResponse());
	}

	List<String> segments(RouteLevel level) {
		return level.within(segments);
	}

	void setParam(String name, Object value) {
		params = with(params, Map.of(name, value));
	}

	Map<String, @Nullable Object> states() {
		return states;
	}

	void setStates(Map<String, @Nullable Object> all) {
		states = all;
	}

	void addStates(Map<?, ?> more) {
		states = more.isEmpty() ? states : with(states, more);
	}

	private static Map<String, @Nullable Object> with(Map<String, @Nullable Object> before, Map<?, ?> more) {
		Map<String, @Nullable Object> next = new LinkedHashMap<>(before);
		more.forEach((name, value) -> next.put(String.valueOf(name), value));
		return Collections.unmodifiableMap(next);
	}

	void put(String name, @Nullable Object value) {
		fields = shared ? new LinkedHashMap<>(fields) : fields;
		shared = false;
		fields.put(name, value);
	}

	RequestChemical as(String type, boolean forEndpoint) {
		put("params", params);
		put("states", states);
		shared = true;
		return new RequestChemical(type, fields, this, forEndpoint);
	}

}
