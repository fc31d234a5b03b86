package dev.organic.delivery.internal.json;

import java.util.LinkedHashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldStep;

/** Teaches Jackson that a {@link Chemical} is an object with a {@code type}. */
public final class ChemicalModule {

	private ChemicalModule() {
	}

	public static JacksonModule create() {
		return new SimpleModule("dev.organic").addSerializer(FieldCarrier.class, new Writer())
			.addDeserializer(Chemical.class, new Reader());
	}

	/** Returns null if the members name no type. */
	static @Nullable Chemical chemicalOf(Map<String, @Nullable Object> members) {
		Map<String, @Nullable Object> fields = new LinkedHashMap<>(members);
		if (!(fields.remove("type") instanceof String type) || type.isBlank()) {
			return null;
		}
		if (fields.containsKey(FieldStep.OWN_TYPE)) {
			fields.put("type", fields.remove(FieldStep.OWN_TYPE));
		}
		return Chemical.of(type, fields);
	}

	private static final class Writer extends ValueSerializer<FieldCarrier> {

		@Override
		public void serialize(FieldCarrier chemical, JsonGenerator generator, SerializationContext context) {
			context.writeValue(generator, Chemicals.asMap(chemical));
		}

	}

	private static final class Reader extends ValueDeserializer<Chemical> {

		@Override
		public Chemical deserialize(JsonParser parser, DeserializationContext context) {
			Map<String, @Nullable Object> fields = context.readValue(parser,
					context.getTypeFactory().constructMapType(LinkedHashMap.class, String.class, Object.class));
			Chemical chemical = chemicalOf(fields);
			return (chemical != null) ? chemical
					: context.reportInputMismatch(Chemical.class, "A chemical needs text in its member 'type'");
		}

	}

}
