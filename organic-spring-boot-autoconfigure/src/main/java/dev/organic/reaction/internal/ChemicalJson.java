package dev.organic.reaction.internal;

import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.Chemicals;
import dev.organic.chemical.internal.Field;
import dev.organic.chemical.internal.Notation;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.Failures;

/**
 * Converts chemicals with the application's Jackson mapper, which is asked for only when
 * one is first needed.
 */
public final class ChemicalJson implements ChemicalConverter {

	private final SingletonSupplier<JsonMapper> mapper;

	public ChemicalJson(Supplier<JsonMapper> applicationMapper) {
		this.mapper = SingletonSupplier.of(() -> applicationMapper.get().rebuild().addModule(module()).build());
	}

	/** Teaches a mapper that a {@link Chemical} is an object with a {@code type}. */
	public static JacksonModule module() {
		return new SimpleModule("dev.organic").addSerializer(Chemical.class, new Writer())
			.addDeserializer(Chemical.class, new Reader());
	}

	@Override
	public Object convert(Object chemical, Type target) {
		JsonMapper json = mapper.obtain();
		try {
			return json.convertValue(
					Chemicals.isSchemaless(chemical.getClass()) ? Chemicals.fieldsOf(chemical) : chemical,
					json.constructType(target));
		}
		catch (JacksonException ex) {
			String field = ex.getPath()
				.stream()
				.map((step) -> Objects.requireNonNullElse(step.getPropertyName(), Integer.toString(step.getIndex())))
				.collect(Collectors.joining("."));
			throw new IllegalArgumentException(Notation.oneLine(
					"Chemical %s does not fit %s%s: %s".formatted(Failures.quoteType(chemical), target.getTypeName(),
							field.isEmpty() ? "" : " at the field '" + field + "'", ex.getOriginalMessage())),
					ex);
		}
	}

	private static final class Writer extends ValueSerializer<Chemical> {

		@Override
		public void serialize(Chemical chemical, JsonGenerator generator, SerializationContext context) {
			context.writeValue(generator, Chemicals.asMap(chemical));
		}

	}

	private static final class Reader extends ValueDeserializer<Chemical> {

		@Override
		public Chemical deserialize(JsonParser parser, DeserializationContext context) {
			Map<String, @Nullable Object> fields = context.readValue(parser,
					context.getTypeFactory().constructMapType(LinkedHashMap.class, String.class, Object.class));
			if (!(fields.remove("type") instanceof String type) || type.isBlank()) {
				return context.reportInputMismatch(Chemical.class, "A chemical needs text in its member 'type'");
			}
			if (fields.containsKey(Field.OWN_TYPE)) {
				fields.put("type", fields.remove(Field.OWN_TYPE));
			}
			return Chemical.of(type, fields);
		}

	}

}
