package dev.organic.gene.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.internal.pattern.Notation;

/** A gene's definition as JSON, for the table and the endpoint. */
public final class GeneJson {

	/** In characters. */
	public static final int MAX_SIZE = 256 * 1024;

	private static final JsonMapper MAPPER = JsonMapper.builder()
		.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
		.build();

	private GeneJson() {
	}

	public static Map<String, @Nullable Object> read(String json) {
		if (json.length() > MAX_SIZE) {
			throw tooLarge();
		}
		try {
			Map<String, @Nullable Object> definition = MAPPER.readValue(json,
					MAPPER.getTypeFactory().constructMapType(LinkedHashMap.class, String.class, Object.class));
			return Objects.requireNonNullElse(definition, Map.of());
		}
		catch (JacksonException ex) {
			throw new IllegalArgumentException(
					"A gene must be a JSON object: " + Notation.oneLine(ex.getOriginalMessage()) + ".", ex);
		}
	}

	static String write(Map<String, @Nullable Object> definition) {
		String json = MAPPER.writeValueAsString(definition);
		if (json.length() > MAX_SIZE) {
			throw tooLarge();
		}
		return json;
	}

	private static IllegalArgumentException tooLarge() {
		return new IllegalArgumentException("A gene may have " + MAX_SIZE + " characters as JSON. Split it.");
	}

}
