package dev.organic.actuate.internal;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * A chemical that someone has typed as JSON. It stands for the classes that have its type
 * too, but no instance is made of them: that would run the application's code.
 */
record TypedChemical(Chemical plain) {

	private static final int MAX_SIZE = 65_536;

	private static final int MAX_DEPTH = 32;

	private static final String EXAMPLE = "as in {\"type\": \"order.placed\", \"total\": 10}.";

	private static final JsonMapper MAPPER = JsonMapper
		.builder(JsonFactory.builder()
			.streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
			.build())
		.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
		.build();

	/** Takes a JSON object, a JSON text, or a bare type. */
	static TypedChemical parse(@Nullable String typed) {
		String text = Objects.requireNonNullElse(typed, "").replaceFirst("^\uFEFF", "").strip();
		if (text.isEmpty() || text.length() > MAX_SIZE) {
			throw RefusalBody.of(text.isEmpty() ? "chemical is missing. Give it as JSON, " + EXAMPLE
					: "chemical may have " + MAX_SIZE + " characters. Leave out the fields that no pattern reads.");
		}
		Object value = text.matches("\\p{L}[^\\s\"{}\\[\\],]*") && !text.matches("null|true|false") ? text : read(text);
		Object type = (value instanceof Map<?, ?> map) ? map.get(Chemicals.TYPE) : value;
		if (value == null || !(type instanceof String name) || name.isBlank()) {
			throw RefusalBody.of("chemical must be a JSON object with a type, " + EXAMPLE);
		}
		return new TypedChemical(Chemical.of(name, Chemicals.fieldsOf(value)));
	}

	private static @Nullable Object read(String json) {
		try {
			return MAPPER.readValue(json, Object.class);
		}
		catch (JacksonException | NumberFormatException ex) {
			String fault = (ex instanceof JacksonException malformed) ? malformed.getOriginalMessage()
					: ex.getMessage();
			throw RefusalBody.of("chemical is no JSON: " + Notation.oneLine(Outline.shorten(String.valueOf(fault), 300))
					+ ". Write it with plain double quotes, " + EXAMPLE);
		}
	}

	/** Returns it as what was sent by the classes of its type that the cell knows. */
	Object asItsClasses(Stream<ChemicalPattern> patterns, Collection<ReactionInfo> reactions) {
		Stream<Class<?>> matched = patterns.flatMap((pattern) -> classesIn(ConditionCarrier.conditionOf(pattern)));
		Stream<Class<?>> taken = reactions.stream()
			.flatMap((reaction) -> Stream.ofNullable(reaction.method()))
			.flatMap((method) -> Stream.of(method.method().getParameterTypes()));
		Stream<Class<?>> emitted = reactions.stream()
			.flatMap((reaction) -> reaction.edges().stream())
			.flatMap((edge) -> Stream.<Class<?>>ofNullable(edge.usual()));
		Set<Class<?>> classes = Stream.concat(Stream.concat(matched, taken), emitted)
			.distinct()
			.flatMap(TypedChemical::withPermitted)
			.filter((type) -> !Chemicals.isSchemaless(type) && ClassShape.of(type).type().equals(plain.type()))
			.collect(Collectors.toUnmodifiableSet());
		return classes.isEmpty() ? FieldCarrier.unwrap(plain)
				: new RestoredChemical(plain.type(), new Fields(Chemicals.fieldsOf(plain), new Classes(classes)));
	}

	private static Stream<Class<?>> classesIn(Condition condition) {
		return (condition instanceof Condition.InstanceOf instance) ? Stream.of(instance.type())
				: Condition.operandsOf(condition).stream().flatMap(TypedChemical::classesIn);
	}

	private static Stream<Class<?>> withPermitted(Class<?> type) {
		return Stream.concat(Stream.of(type), type.isSealed()
				? Stream.of(type.getPermittedSubclasses()).flatMap(TypedChemical::withPermitted) : Stream.empty());
	}

	private record Fields(Map<String, @Nullable Object> fields, Ancestry ancestry) implements RestoredChemical.Content {

		@Override
		public @Nullable Object original() {
			return null;
		}

		@Override
		public @Nullable Object watch(@Nullable Consumer<Object> listener) {
			return null;
		}

	}

	private record Classes(Set<Class<?>> classes) implements Ancestry {

		@Override
		public boolean isA(Class<?> type) {
			return classes.stream().anyMatch(type::isAssignableFrom);
		}

		@Override
		public List<Class<?>> among(Collection<Class<?>> types) {
			return types.stream().filter(this::isA).toList();
		}

		@Override
		public boolean isSchemalessFor(Class<?> type) {
			return true;
		}

		@Override
		public @Nullable String plainClass() {
			return null;
		}

	}

}
