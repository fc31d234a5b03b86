package dev.organic.delivery.internal.json;

import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.internal.field.Surrogates;

/**
 * JSON as maps, lists, text, booleans and numbers. A number is exactly what was written,
 * whatever the application's mapper would make of it.
 */
final class JsonTree {

	private JsonTree() {
	}

	/** Reads a whole text, and returns null if it is no object. */
	static @Nullable Map<String, @Nullable Object> parseObject(JsonMapper mapper, String json) {
		try (JsonParser parser = mapper.createParser(Surrogates.unescape(json))) {
			Object value = (parser.nextToken() == JsonToken.START_OBJECT) ? read(parser) : null;
			return (parser.nextToken() == null) ? asObject(value) : null;
		}
	}

	@SuppressWarnings("unchecked")
	static @Nullable Map<String, @Nullable Object> asObject(@Nullable Object json) {
		return (json instanceof Map<?, ?> map) ? (Map<String, @Nullable Object>) map : null;
	}

	private static @Nullable Object read(JsonParser parser) {
		return switch (parser.currentToken()) {
			case START_OBJECT -> {
				Map<String, @Nullable Object> members = new LinkedHashMap<>();
				for (String name = parser.nextName(); name != null; name = parser.nextName()) {
					parser.nextToken();
					members.put(name, read(parser));
				}
				yield members;
			}
			case START_ARRAY -> {
				List<@Nullable Object> elements = new ArrayList<>();
				while (parser.nextToken() != JsonToken.END_ARRAY) {
					elements.add(read(parser));
				}
				yield elements;
			}
			case VALUE_STRING -> parser.getString();
			case VALUE_NUMBER_INT -> parser.getNumberValue();
			case VALUE_NUMBER_FLOAT -> fraction(parser);
			case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
			default -> null;
		};
	}

	/** A decimal has no negative zero. */
	private static Number fraction(JsonParser parser) {
		if (parser.isNaN()) {
			return parser.getDoubleValue();
		}
		BigDecimal decimal = parser.getDecimalValue();
		return (decimal.signum() == 0 && parser.getString().startsWith("-")) ? (Number) (-0.0) : decimal;
	}

	static void write(JsonGenerator out, @Nullable Object json) {
		if (json instanceof String text) {
			out.writeString(text);
		}
		else if (json instanceof Number number) {
			write(out, number);
		}
		else if (json instanceof Boolean flag) {
			out.writeBoolean(flag);
		}
		else if (json instanceof Map<?, ?> members) {
			out.writeStartObject();
			members.forEach((name, value) -> write(out.writeName(name.toString()), value));
			out.writeEndObject();
		}
		else if (json instanceof Collection<?> elements) {
			out.writeStartArray();
			elements.forEach((element) -> write(out, element));
			out.writeEndArray();
		}
		else {
			out.writeNull();
		}
	}

	private static void write(JsonGenerator out, Number number) {
		if (number instanceof Integer whole) {
			out.writeNumber(whole);
		}
		else if (number instanceof Long whole) {
			out.writeNumber(whole);
		}
		else if (number instanceof BigDecimal decimal) {
			out.writeNumber(decimal);
		}
		else if (number instanceof BigInteger whole) {
			out.writeNumber(whole);
		}
		else {
			out.writeNumber(number.doubleValue());
		}
	}

	static String print(JsonMapper mapper, @Nullable Object json) {
		StringWriter text = new StringWriter();
		try (JsonGenerator out = mapper.createGenerator(text)) {
			write(out, json);
		}
		return Surrogates.escapeLone(text.toString());
	}

}
