package dev.organic.web.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;
import org.springframework.web.util.UriComponentsBuilder;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * A URL with the setters of the WHATWG standard. Spring's parser for that standard reads
 * the host and port. The other parts are kept here, because {@code UriComponents} would
 * merge double slashes, drop an empty query and respell the rest.
 */
public final class Url {

	private static final int MAX_LENGTH = 65_536;

	private static final Map<String, Integer> SPECIAL = Map.of("http", 80, "https", 443, "ws", 80, "wss", 443, "ftp",
			21, "file", -1);

	private static final Pattern PARTS = Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]*):([^?#]*)(?:\\?([^#]*))?(?:#(.*))?",
			Pattern.DOTALL);

	private static final String IN_PATH = " \"#<>?`{}";

	private static final String IN_USER = IN_PATH + "/:;=@[\\]^|";

	private String scheme;

	private String username = "";

	private String password = "";

	private @Nullable String host;

	private int port = -1;

	private String path = "";

	private @Nullable String query;

	private @Nullable String fragment;

	private Url(String scheme) {
		this.scheme = scheme;
	}

	public static Url parse(String text) {
		Matcher parts = PARTS.matcher((text.length() <= MAX_LENGTH) ? withoutBreaks(text.trim()) : "");
		if (!parts.matches()) {
			throw invalid(text, "it has no scheme, or more than " + MAX_LENGTH + " characters");
		}
		Url url = new Url(parts.group(1).toLowerCase(Locale.ROOT));
		url.readHierarchy(url.isSpecial() ? parts.group(2).replace('\\', '/') : parts.group(2));
		url.query = (parts.group(3) != null)
				? PercentEncoding.encode(parts.group(3), url.isSpecial() ? " \"#<>'" : " \"#<>") : null;
		url.hash((parts.group(4) != null) ? "#" + parts.group(4) : "");
		return url;
	}

	private void readHierarchy(String text) {
		boolean file = scheme.equals("file");
		if (!text.startsWith("//") && (file || !isSpecial())) {
			host = file ? "" : null;
			path = (file || text.startsWith("/")) ? normalize(text) : PercentEncoding.encode(text, "");
			return;
		}
		String rest = (isSpecial() && !file) ? StringUtils.trimLeadingCharacter(text, '/') : text.substring(2);
		int end = (rest + "/").indexOf('/');
		int at = rest.lastIndexOf('@', end);
		String authority = rest.substring(at + 1, end);
		host = "";
		if (!authority.isEmpty() || (isSpecial() && !file)) {
			setHost(authority);
		}
		String[] user = rest.substring(0, Math.max(at, 0)).split(":", 2);
		username(user[0]);
		password((user.length > 1) ? user[1] : "");
		path = normalize(rest.substring(end));
	}

	private static IllegalArgumentException invalid(String text, String reason) {
		return new IllegalArgumentException(
				"\"" + Notation.oneLine(Outline.shorten(text, 200)) + "\" is no valid URL: " + reason + ".");
	}

	private static String withoutBreaks(String text) {
		return StringUtils.deleteAny(text, "\t\n\r");
	}

	private boolean isSpecial() {
		return SPECIAL.containsKey(scheme);
	}

	private boolean isOpaque() {
		return host == null && !path.startsWith("/");
	}

	private boolean takesCredentials() {
		return host != null && !host.isEmpty() && !scheme.equals("file");
	}

	void protocol(String name) {
		boolean fileMisfits = name.equals("file") ? (port >= 0 || !(username + password).isEmpty())
				: (scheme.equals("file") && "".equals(host));
		if (SPECIAL.containsKey(name) == isSpecial() && !fileMisfits) {
			scheme = name;
			dropDefaultPort();
		}
	}

	void username(String name) {
		username = takesCredentials() ? PercentEncoding.encode(name, IN_USER) : username;
	}

	void password(String secret) {
		password = takesCredentials() ? PercentEncoding.encode(secret, IN_USER) : password;
	}

	void host(String authority) {
		if (!isOpaque()) {
			setHost(authority);
		}
	}

	private void setHost(String authority) {
		int colon = authority.indexOf(':', Math.max(0, authority.lastIndexOf(']')));
		String name = (colon < 0) ? authority : authority.substring(0, colon);
		String digits = (colon < 0) ? "" : authority.substring(colon + 1);
		if (name.isEmpty() || name.chars().anyMatch((c) -> "/\\?#@{}".indexOf(c) >= 0 || c <= ' ')
				|| !digits.matches("0*[0-9]{0,5}") || (!digits.isEmpty() && Integer.parseInt(digits) > 65_535)) {
			throw invalid(authority, "its host or port is malformed");
		}
		// The JDK follows the older rules for international names, which would turn these
		// into another domain.
		if (PercentEncoding.readForm(name)
			.stream()
			.anyMatch((decoded) -> decoded.getKey().matches("(?s).*[\u00DF\u03C2\\u200C\\u200D].*"))) {
			throw invalid(authority, "this host must be written in its xn-- form");
		}
		try {
			host = Objects.requireNonNullElse(
					UriComponentsBuilder
						.fromUriString(scheme + "://" + (isSpecial() ? name.toLowerCase(Locale.ROOT) : name) + "/",
								UriComponentsBuilder.ParserType.WHAT_WG)
						.build()
						.getHost(),
					"");
		}
		catch (IllegalArgumentException ex) {
			throw invalid(authority, Notation.oneLine(String.valueOf(ex.getMessage())));
		}
		port = digits.isEmpty() ? port : Integer.parseInt(digits);
		dropDefaultPort();
	}

	private void dropDefaultPort() {
		port = (port == SPECIAL.getOrDefault(scheme, -1)) ? -1 : port;
	}

	String path() {
		return path;
	}

	void path(String value) {
		path = isOpaque() ? path : normalize(withoutBreaks(isSpecial() ? value.replace('\\', '/') : value));
	}

	private String normalize(String text) {
		if (text.isEmpty() && !isSpecial()) {
			return "";
		}
		Deque<String> kept = new ArrayDeque<>();
		String[] segments = (text.startsWith("/") ? text.substring(1) : text).split("/", -1);
		for (int i = 0; i < segments.length; i++) {
			String dots = segments[i].toLowerCase(Locale.ROOT).replace("%2e", ".");
			if (dots.equals("..")) {
				kept.pollLast();
			}
			if (!dots.equals(".") && !dots.equals("..")) {
				kept.add(PercentEncoding.encode(segments[i], IN_PATH));
			}
			else if (i == segments.length - 1) {
				kept.add("");
			}
		}
		return "/" + String.join("/", kept);
	}

	List<Map.Entry<String, String>> params() {
		return PercentEncoding.readForm(Objects.requireNonNullElse(query, ""));
	}

	void params(List<Map.Entry<String, String>> pairs) {
		query = pairs.isEmpty() ? null : PercentEncoding.writeForm(pairs);
	}

	void hash(String value) {
		fragment = value.isEmpty() ? null
				: PercentEncoding.encode(withoutBreaks(value.startsWith("#") ? value.substring(1) : value), " \"<>`");
	}

	/** All before the path. */
	String origin() {
		String user = username + (password.isEmpty() ? "" : ":" + password);
		return scheme + ":" + ((host == null) ? ""
				: "//" + (user.isEmpty() ? "" : user + "@") + host + ((port >= 0) ? ":" + port : ""));
	}

	boolean hasHostOf(Url other) {
		return Objects.equals(host, other.host);
	}

	/** All after the path. */
	String suffix() {
		return ((query != null) ? "?" + query : "") + ((fragment != null) ? "#" + fragment : "");
	}

	@Override
	public String toString() {
		return origin() + ((host == null && path.startsWith("//")) ? "/." : "") + path + suffix();
	}

}
