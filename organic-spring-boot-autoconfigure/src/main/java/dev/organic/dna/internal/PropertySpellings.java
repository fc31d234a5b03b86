package dev.organic.dna.internal;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.Resource;

/**
 * Turns one property into a node, and undoes what Boot's loaders lose on the way: in YAML
 * {@code []}, {@code {}}, null and {@code ""} all arrive as empty text, {@code no} as
 * false and {@code 01234} as 668; a properties file saved as UTF-8 arrives as ISO-8859-1.
 */
final class PropertySpellings {

	private static final Pattern YAML_NAME = Pattern.compile("\\.ya?ml\\b", Pattern.CASE_INSENSITIVE);

	private static final Pattern CONVERTED_KEY = Pattern.compile("\\[(true|false|[0-9.]+)]");

	private static final Pattern BARE_KEY = Pattern.compile("(?:^|[\\s{,])([\\w.]++)\\s*:");

	private static final Pattern TOKEN = Pattern.compile("[^\\s,\\]}]*");

	private static final Pattern KEPT_AS_TEXT = Pattern
		.compile("(?i)yes|no|on|off|[-+]?0[0-9]+|\\+[0-9]+|[0-9]+(:[0-9]+)+");

	/** UTF-8's byte-order mark, read as ISO-8859-1. */
	private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

	private final Map<Resource, List<String>> files = new HashMap<>();

	private final PropertySource<?> source;

	private final boolean yaml;

	PropertySpellings(EnumerablePropertySource<?> source) {
		this.source = source;
		this.yaml = YAML_NAME.matcher(source.getName()).find() || (source instanceof OriginTrackedMapPropertySource
				&& Arrays.stream(source.getPropertyNames()).limit(1).anyMatch((name) -> isYamlFile(origin(name))));
	}

	private static boolean isYamlFile(@Nullable Origin origin) {
		return origin instanceof TextResourceOrigin text && text.getResource() != null
				&& YAML_NAME.matcher(text.getResource().getDescription()).find();
	}

	boolean isYaml() {
		return yaml;
	}

	/** Returns a property's name as it was typed. */
	String name(String name) {
		if (name.indexOf('\0') >= 0 && name.replace("\0", "").toLowerCase(Locale.ROOT).contains("organic.dna")) {
			throw new WiringException(
					"DNA" + DnaNode.where(origin(name))
							+ " is in a properties file saved as UTF-16, which Spring Boot cannot read.",
					"Save the file as UTF-8.");
		}
		if (yaml && name.indexOf('[') >= 0 && origin(name) instanceof TextResourceOrigin inFile) {
			return CONVERTED_KEY.matcher(name)
				.replaceAll((key) -> Matcher.quoteReplacement("[" + keyAsWritten(key.group(1), inFile) + "]"));
		}
		return decode(name.startsWith(BYTE_ORDER_MARK) ? name.substring(BYTE_ORDER_MARK.length()) : name, name);
	}

	DnaNode node(String name) {
		Object value = source.getProperty(name);
		Origin origin = origin(name);
		if (value instanceof Map<?, ?> || value instanceof Collection<?>) {
			return DnaTree.nodeOf(value, 0);
		}
		if (yaml) {
			return fromYaml(value, origin, name);
		}
		if (value instanceof CharSequence && !source.getName().equals("spring.application.json")) {
			String text = decode(value.toString(), name);
			return text.equals("{}") ? new DnaNode.Branch(Map.of(), origin) : text.equals("[]")
					? new DnaNode.Items(List.of(), origin) : DnaNode.Leaf.inferred(text, text, origin);
		}
		return DnaNode.Leaf.of(value, origin);
	}

	private DnaNode fromYaml(@Nullable Object value, @Nullable Origin origin, String name) {
		if (value instanceof CharSequence text && !text.isEmpty()) {
			return DnaNode.Leaf.of(text.toString(), origin);
		}
		if (!(origin instanceof TextResourceOrigin inFile)) {
			// The loader gives an origin to every value but an empty map.
			return "".equals(value) ? new DnaNode.Branch(Map.of(), new PropertySourceOrigin(source, name))
					: DnaNode.Leaf.of(value, origin);
		}
		String token = token(inFile);
		if (value instanceof CharSequence) {
			if (token != null && token.startsWith("[")) {
				return new DnaNode.Items(List.of(), origin);
			}
			return DnaNode.Leaf.of((token != null && token.matches("|~|(?i)null|#.*")) ? null : "", origin);
		}
		if (token != null && KEPT_AS_TEXT.matcher(token).matches()) {
			return DnaNode.Leaf.of(token, origin);
		}
		return (token != null && value instanceof Double && token.matches("-?[0-9]+\\.[0-9]+"))
				? DnaNode.Leaf.inferred(token, token, origin) : DnaNode.Leaf.of(value, origin);
	}

	/**
	 * YAML reads the key {@code NO} as false and {@code 007} as 7. The spelling is that
	 * of the nearest such key before the value.
	 */
	private String keyAsWritten(String converted, TextResourceOrigin origin) {
		if (origin.getResource() == null || origin.getLocation() == null) {
			return converted;
		}
		List<String> lines = files.computeIfAbsent(origin.getResource(), PropertySpellings::lines);
		int indent = Integer.MAX_VALUE;
		for (int i = Math.min(origin.getLocation().getLine(), lines.size() - 1); i >= 0 && indent > 0; i--) {
			boolean own = i == origin.getLocation().getLine();
			String line = own
					? lines.get(i).substring(0, Math.min(origin.getLocation().getColumn(), lines.get(i).length()))
					: lines.get(i);
			int depth = line.length() - line.stripLeading().length();
			if (own || (depth < indent && !line.isBlank() && !line.stripLeading().startsWith("#"))) {
				indent = depth;
				Optional<String> key = BARE_KEY.matcher(line)
					.results()
					.map((match) -> match.group(1))
					.filter((word) -> means(word, converted))
					.reduce((first, last) -> last);
				if (key.isPresent()) {
					return key.get();
				}
			}
		}
		return converted;
	}

	private static boolean means(String word, String converted) {
		if (word.matches("0[0-7]{1,10}")) {
			return converted.equals(Long.toString(Long.parseLong(word, 8)));
		}
		if (word.matches("[0-9]+\\.[0-9]+")) {
			return converted.equals(Double.valueOf(word).toString());
		}
		return word.equals(converted) || word.matches(
				converted.equals("true") ? "(?i)true|yes|on" : converted.equals("false") ? "(?i)false|no|off" : "");
	}

	/** Returns the word at a value's place in its file, past any anchor. */
	private @Nullable String token(TextResourceOrigin origin) {
		if (origin.getResource() == null || origin.getLocation() == null) {
			return null;
		}
		List<String> lines = files.computeIfAbsent(origin.getResource(), PropertySpellings::lines);
		if (origin.getLocation().getLine() >= lines.size()) {
			return null;
		}
		String line = lines.get(origin.getLocation().getLine());
		int column = Math.min(origin.getLocation().getColumn(), line.codePointCount(0, line.length()));
		Matcher token = TOKEN
			.matcher(line.substring(line.offsetByCodePoints(0, column)).replaceFirst("^&\\S+\\s*", ""));
		return token.lookingAt() ? token.group() : null;
	}

	private static List<String> lines(Resource file) {
		try {
			String text = ByteOrderMark.decode(file.getContentAsByteArray(),
					(bytes) -> new String(bytes, StandardCharsets.UTF_8));
			return List.of(text.split("\r\n|[\r\n\u0085\u2028\u2029]", -1));
		}
		catch (IOException | IllegalStateException ex) {
			// A stream that can be read only once: Boot's own values then stand.
			return List.of();
		}
	}

	/**
	 * Text in ISO-8859-1 is practically never valid UTF-8 too, so text that is was saved
	 * as UTF-8.
	 */
	private String decode(String text, String name) {
		if (yaml || text.chars().allMatch((c) -> c < 0x80) || text.chars().anyMatch((c) -> c > 0xff)
				|| !(origin(name) instanceof TextResourceOrigin)) {
			return text;
		}
		try {
			return StandardCharsets.UTF_8.newDecoder().decode(StandardCharsets.ISO_8859_1.encode(text)).toString();
		}
		catch (CharacterCodingException ex) {
			return text;
		}
	}

	private @Nullable Origin origin(String name) {
		Origin origin = OriginLookup.getOrigin(source, name);
		return (origin != null) ? origin : new PropertySourceOrigin(source, name);
	}

}
