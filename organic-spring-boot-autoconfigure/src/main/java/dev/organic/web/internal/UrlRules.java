package dev.organic.web.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.web.UrlModifier;

/** Reads the rule of a {@link UrlModifier} into steps. */
public final class UrlRules {

	private static final List<String> KEYS = List.of("protocol", "username", "password", "host", "pathname",
			"searchParams", "hash");

	private UrlRules() {
	}

	public static List<Consumer<Url>> read(Map<String, ?> config) {
		List<Consumer<Url>> steps = new ArrayList<>();
		config.forEach((key, value) -> steps.add(step(key, value)));
		return List.copyOf(steps);
	}

	private static Consumer<Url> step(String written, @Nullable Object value) {
		String key = RelaxedNames.find(written, KEYS);
		if (key == null) {
			throw refusal(written, "is unknown. " + RelaxedNames.suggestion(written, KEYS) + "The keys are "
					+ String.join(", ", KEYS));
		}
		if (key.equals("pathname")) {
			return pathname(Change.of(key, value, "replace", "append"));
		}
		if (key.equals("searchParams")) {
			return searchParams(Change.of(key, value, "pick", "omit", "replace", "append"));
		}
		String text = text(key, value);
		return switch (key) {
			case "protocol" -> protocol(text);
			case "host" -> host(text);
			case "username" -> (url) -> url.username(text);
			case "password" -> (url) -> url.password(text);
			default -> (url) -> url.hash(text);
		};
	}

	private static Consumer<Url> protocol(String text) {
		if (!text.matches("[a-zA-Z][a-zA-Z0-9+.-]*(:(//)?)?")) {
			throw refusal("protocol", "must be a scheme such as https");
		}
		String scheme = text.split(":", 2)[0].toLowerCase(Locale.ROOT);
		return (url) -> url.protocol(scheme);
	}

	private static Consumer<Url> host(String text) {
		try {
			Url.parse("http://localhost").host(text);
		}
		catch (IllegalArgumentException ex) {
			throw refusal("host", "must be a host with an optional port, such as example.org:8443");
		}
		return (url) -> url.host(text);
	}

	private static Consumer<Url> pathname(Change change) {
		String value = text("pathname.value", change.value());
		return change.type().equals("replace") ? (url) -> url.path(value)
				: (url) -> url.path(resolve(url.path(), value));
	}

	/**
	 * As a shell's {@code cd} would: an absolute value starts anew, and no empty segment
	 * stays.
	 */
	private static String resolve(String base, String value) {
		Deque<String> kept = new ArrayDeque<>();
		for (String segment : StringUtils.tokenizeToStringArray(value.startsWith("/") ? value : base + "/" + value, "/",
				false, true)) {
			if (segment.equals("..")) {
				kept.pollLast();
			}
			else if (!segment.equals(".")) {
				kept.add(segment);
			}
		}
		return "/" + String.join("/", kept);
	}

	private static Consumer<Url> searchParams(Change change) {
		boolean pick = change.type().equals("pick");
		if (pick || change.type().equals("omit")) {
			if (!(change.value() instanceof List<?> list)) {
				throw refusal("searchParams.value", "must be a list of names");
			}
			Set<String> names = list.stream()
				.map((name) -> text("searchParams.value", name))
				.collect(Collectors.toSet());
			return (url) -> url
				.params(url.params().stream().filter((pair) -> names.contains(pair.getKey()) == pick).toList());
		}
		if (!(change.value() instanceof Map<?, ?> map)) {
			throw refusal("searchParams.value", "must be a map of names to values");
		}
		List<Map.Entry<String, String>> pairs = map.entrySet()
			.stream()
			.map((entry) -> Map.entry(String.valueOf(entry.getKey()),
					text("searchParams.value." + entry.getKey(), entry.getValue())))
			.toList();
		return change.type().equals("replace") ? (url) -> url.params(pairs)
				: (url) -> url.params(Stream.concat(url.params().stream(), pairs.stream()).toList());
	}

	/** YAML makes a number or a boolean of some text, so those count as text. */
	private static String text(String key, @Nullable Object value) {
		if (value instanceof String || value instanceof Number || value instanceof Boolean) {
			return value.toString();
		}
		throw refusal(key, "must be text");
	}

	private static IllegalArgumentException refusal(String key, String fault) {
		return new IllegalArgumentException("The URL rule's key '" + Notation.oneLine(key) + "' " + fault + ".");
	}

	private record Change(String type, @Nullable Object value) {

		static Change of(String key, @Nullable Object written, String... types) {
			if (written instanceof Map<?, ?> map && map.keySet().equals(Set.of("type", "value"))
					&& map.get("type") instanceof String type && List.of(types).contains(type)) {
				return new Change(type, map.get("value"));
			}
			throw refusal(key, "must have exactly a value and a type, one of " + String.join(", ", types));
		}

	}

}
