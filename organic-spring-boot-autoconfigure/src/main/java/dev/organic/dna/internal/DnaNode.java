package dev.organic.dna.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.pattern.PatternParser;

/** A place in the DNA tree. */
public sealed interface DnaNode {

	int MAX_DEPTH = 64;

	/** Where it, or the first value in it, was written. */
	@Nullable Origin origin();

	/** Returns it as unmodifiable maps, lists and values. */
	@Nullable Object plain();

	default @Nullable DnaNode child(String key) {
		return null;
	}

	/** Returns " (application.yml, line 14)", or nothing where the origin is unknown. */
	default String where() {
		return where(origin());
	}

	static String where(@Nullable Origin given) {
		Origin origin = (given instanceof PropertySourceOrigin wrapper && wrapper.getOrigin() != null)
				? wrapper.getOrigin() : given;
		if (origin instanceof TextResourceOrigin text && text.getResource() != null && text.getLocation() != null) {
			String file = Objects.requireNonNullElse(text.getResource().getFilename(),
					text.getResource().getDescription());
			return " (" + file + ", line " + (text.getLocation().getLine() + 1) + ")";
		}
		return (origin != null) ? " (" + origin + ")" : "";
	}

	record Branch(Map<String, DnaNode> children, @Nullable Origin origin) implements DnaNode {

		static final Branch EMPTY = new Branch(Map.of(), null);

		@Override
		public Map<String, @Nullable Object> plain() {
			Map<String, @Nullable Object> plain = new LinkedHashMap<>();
			children.forEach((key, child) -> plain.put(key, child.plain()));
			return Collections.unmodifiableMap(plain);
		}

		@Override
		public @Nullable DnaNode child(String key) {
			String spelled = RelaxedNames.find(key, children.keySet());
			return (spelled != null) ? children.get(spelled) : null;
		}

	}

	record Items(List<DnaNode> items, @Nullable Origin origin) implements DnaNode {

		@Override
		public List<@Nullable Object> plain() {
			return items.stream().map(DnaNode::plain).toList();
		}

		@Override
		public @Nullable DnaNode child(String key) {
			return (NameSegment.isIndex(key) && Integer.parseInt(key) < items.size()) ? items.get(Integer.parseInt(key))
					: null;
		}

	}

	/**
	 * A value.
	 *
	 * @param text its spelling, which a number may not keep ({@code 1.10})
	 * @param written its spelling before placeholders were resolved
	 * @param typed whether its source gave it as that value, and not as text
	 */
	record Leaf(@Nullable Object value, String text, String written, @Nullable Origin origin,
			boolean typed) implements DnaNode {

		/** The value, until placeholders are filled, of text that overrides a list. */
		static final Object FOR_LIST = new Object();

		Leaf(@Nullable Object value, String text, String written, @Nullable Origin origin) {
			this(value, text, written, origin, false);
		}

		/** What Boot's binder would find in its source. */
		@Nullable Object forBinder() {
			return typed ? value : text;
		}

		/** Splits the text at commas, unless it is a pattern in braces. */
		DnaNode split() {
			return text.stripLeading().startsWith("{") ? new Leaf(text, text, written, origin)
					: new Items(Arrays.stream(StringUtils.commaDelimitedListToStringArray(text))
						.map(String::strip)
						.<DnaNode>map((item) -> inferred(item, "", origin))
						.toList(), origin);
		}

		static Leaf of(@Nullable Object value, @Nullable Origin origin) {
			String text = (value != null) ? value.toString() : "";
			return new Leaf(value, text, text, origin, true);
		}

		/**
		 * Makes a value from a source that has only text. It means what a bare word in a
		 * pattern means.
		 */
		static Leaf inferred(String text, String written, @Nullable Origin origin) {
			return new Leaf(meaningOf(text), text, written, origin);
		}

		private static Object meaningOf(String text) {
			try {
				Object meaning = PatternParser.meaningOf(text);
				return (meaning instanceof BigDecimal number) ? asYamlWould(number, text)
						: Objects.requireNonNullElse(meaning, text);
			}
			catch (NumberFormatException ex) {
				return text;
			}
		}

		private static Object asYamlWould(BigDecimal number, String text) {
			if (text.matches("-?[0-9]+")) {
				BigInteger whole = number.toBigInteger();
				return (whole.bitLength() < 32) ? (Object) whole.intValue()
						: (whole.bitLength() < 64) ? (Object) whole.longValue() : whole;
			}
			return Objects.requireNonNullElse(Coercion.to(Double.class, number), number);
		}

		@Override
		public @Nullable Object plain() {
			return value;
		}

	}

	/**
	 * A value whose placeholder has no value. That is a fault only for whoever reads it.
	 */
	record Unresolved(String written, WiringException fault, @Nullable Origin origin) implements DnaNode {

		@Override
		public Object plain() {
			return written;
		}

	}

}
