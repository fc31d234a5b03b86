package dev.organic.dna.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.dna.Dna;

/**
 * Turns one property into a node, and undoes what Boot's loaders lose on the way: in YAML
 * {@code []}, {@code {}}, null and {@code ""} all arrive as empty text, {@code no} as
 * false and {@code 01234} as 668; a properties file always arrives as ISO-8859-1.
 */
final class PropertySpellings {

	private static final Pattern YAML_NAME = Pattern.compile("\\.ya?ml\\b", Pattern.CASE_INSENSITIVE);

	private static final Pattern CONVERTED_KEY = Pattern.compile("\\[(true|false|[0-9.]+)]");

	private static final Pattern KEPT_AS_TEXT = Pattern
		.compile("(?i)yes|no|on|off|[-+]?0[0-9]+|\\+[0-9]+|[0-9]+(:[0-9]+)+");

	/** UTF-8's byte-order mark, read as ISO-8859-1. */
	private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

	private static final Log logger = LogFactory.getLog(Dna.class);

	private final Map<Resource, YamlLines> files = new HashMap<>();

	private final SingletonSupplier<PropertiesEncoding> encoding;

	private boolean warned;

	private final PropertySource<?> source;

	private final boolean yaml;

	PropertySpellings(EnumerablePropertySource<?> source) {
		this.source = source;
		this.yaml = YAML_NAME.matcher(source.getName()).find() || (source instanceof OriginTrackedMapPropertySource
				&& Arrays.stream(source.getPropertyNames()).limit(1).anyMatch((name) -> isYamlFile(origin(name))));
		this.encoding = SingletonSupplier.of(() -> new PropertiesEncoding(yaml ? new byte[0] : bytesOf(source)));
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
		String bare = name.startsWith(BYTE_ORDER_MARK) ? name.substring(BYTE_ORDER_MARK.length()) : name;
		return StringUtils.startsWithIgnoreCase(bare, "organic") ? decode(bare, name) : bare;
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
		return (token != null && value instanceof Double && token.matches("-?[0-9]+\\.[0-9]+")
				&& !token.equals(value.toString())) ? DnaNode.Leaf.inferred(token, token, origin)
						: DnaNode.Leaf.of(value, origin);
	}

	private String keyAsWritten(String converted, TextResourceOrigin origin) {
		return (origin.getResource() == null || origin.getLocation() == null) ? converted
				: lines(origin.getResource()).keyAsWritten(converted, origin.getLocation());
	}

	private @Nullable String token(TextResourceOrigin origin) {
		return (origin.getResource() == null || origin.getLocation() == null) ? null
				: lines(origin.getResource()).token(origin.getLocation());
	}

	private YamlLines lines(Resource file) {
		return files.computeIfAbsent(file, (key) -> new YamlLines(bytesOf(file)));
	}

	/** Returns the file that a source was loaded from, or nothing if it has none. */
	private byte[] bytesOf(EnumerablePropertySource<?> properties) {
		String[] names = properties.getPropertyNames();
		if (names.length == 0 || !(origin(names[0]) instanceof TextResourceOrigin text) || text.getResource() == null) {
			return new byte[0];
		}
		byte[] bytes = bytesOf(text.getResource());
		// If it cannot be read again, its text stands in for it.
		return (bytes.length > 0) ? bytes
				: Arrays.stream(names)
					.map((name) -> name + "=" + properties.getProperty(name))
					.collect(Collectors.joining("\n"))
					.getBytes(StandardCharsets.ISO_8859_1);
	}

	private static byte[] bytesOf(Resource file) {
		try {
			return file.getContentAsByteArray();
		}
		catch (IOException | IllegalStateException ex) {
			// A stream that can be read only once: Boot's own values then stand.
			return new byte[0];
		}
	}

	/** Mends any text that has come from this source, as through a placeholder. */
	String decode(String text) {
		return PropertiesEncoding.mayConcern(text) ? encoding.obtain().decode(text) : text;
	}

	private String decode(String text, String name) {
		if (!warned && PropertiesEncoding.mayConcern(text) && encoding.obtain().isDoubtful(text)) {
			warned = true;
			logger.warn("DNA" + DnaNode.where(origin(name))
					+ " is not UTF-8 and is read as Windows-1252, but looks like another code page. Save the file as UTF-8.");
		}
		return decode(text);
	}

	private @Nullable Origin origin(String name) {
		Origin origin = OriginLookup.getOrigin(source, name);
		return (origin != null) ? origin : new PropertySourceOrigin(source, name);
	}

}
