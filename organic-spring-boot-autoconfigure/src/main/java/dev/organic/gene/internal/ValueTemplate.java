package dev.organic.gene.internal;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.expression.Expression;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * A value of a gene, with <code>#{...}</code> in its texts. It is parsed once, so what an
 * expression yields is never parsed.
 */
sealed interface ValueTemplate {

	/** Makes the value for a chemical, or for the parts of a join. */
	@Nullable Object fill(List<Chemical> triggers);

	/** As a chemical, the type that it always has. */
	default @Nullable String fixedType() {
		return null;
	}

	static ValueTemplate of(@Nullable Object written, String where) {
		if (written instanceof Map<?, ?> map) {
			Map<String, ValueTemplate> fields = new LinkedHashMap<>();
			map.forEach((key, value) -> fields.put(key.toString(), of(value, where)));
			return new Fields(fields);
		}
		if (written instanceof List<?> list) {
			return new Items(list.stream().map((item) -> of(item, where)).toList());
		}
		return (written instanceof String text && text.contains("#{")) ? new Text(GeneExpressions.parse(text, where))
				: new Fixed(written);
	}

	record Fixed(@Nullable Object value) implements ValueTemplate {

		@Override
		public @Nullable Object fill(List<Chemical> triggers) {
			return value;
		}

		@Override
		public @Nullable String fixedType() {
			return (value instanceof String type) ? type : null;
		}

	}

	record Text(List<Expression> parts) implements ValueTemplate {

		@Override
		public @Nullable Object fill(List<Chemical> triggers) {
			if (parts.size() == 1) {
				return GeneExpressions.evaluate(parts.get(0), triggers);
			}
			return parts.stream()
				.map((part) -> GeneExpressions.evaluate(part, triggers))
				.filter(Objects::nonNull)
				.map(Notation::text)
				.collect(Collectors.joining());
		}

	}

	record Items(List<ValueTemplate> items) implements ValueTemplate {

		@Override
		public Object fill(List<Chemical> triggers) {
			return items.stream().map((item) -> item.fill(triggers)).toList();
		}

	}

	record Fields(Map<String, ValueTemplate> fields) implements ValueTemplate {

		@Override
		public Object fill(List<Chemical> triggers) {
			Map<String, @Nullable Object> filled = new LinkedHashMap<>();
			fields.forEach((name, value) -> filled.put(name, value.fill(triggers)));
			return Collections.unmodifiableMap(filled);
		}

		@Override
		public @Nullable String fixedType() {
			return (fields.get("type") instanceof Fixed type) ? type.fixedType() : null;
		}

	}

}
