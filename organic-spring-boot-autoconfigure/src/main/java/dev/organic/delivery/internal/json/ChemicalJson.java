package dev.organic.delivery.internal.json;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedField;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.AnnotationIntrospectorPair;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.call.Failures;

/**
 * Converts chemicals with the application's Jackson mapper, which is asked for only when
 * one is first needed.
 */
public final class ChemicalJson implements ChemicalConverter {

	private final SingletonSupplier<JsonMapper> mapper;

	private final SingletonSupplier<JsonMapper> storage;

	public ChemicalJson(Supplier<JsonMapper> applicationMapper) {
		this.mapper = SingletonSupplier.of(() -> {
			JsonMapper.Builder builder = applicationMapper.get().rebuild().addModule(ChemicalModule.create());
			return builder.annotationIntrospector(new JavaNames(builder.annotationIntrospector())).build();
		});
		this.storage = SingletonSupplier.of(() -> forStorage(mapper.obtain()));
	}

	/**
	 * Keeps the application's serializers, and drops each setting that would tie stored
	 * text to today's configuration or classes.
	 */
	private static JsonMapper forStorage(JsonMapper mapper) {
		return mapper.rebuild()
			.propertyNamingStrategy(null)
			.deactivateDefaultTyping()
			.changeDefaultPropertyInclusion(
					(inclusion) -> JsonInclude.Value.construct(JsonInclude.Include.ALWAYS, JsonInclude.Include.ALWAYS))
			.disable(SerializationFeature.INDENT_OUTPUT, SerializationFeature.WRAP_ROOT_VALUE,
					SerializationFeature.FAIL_ON_EMPTY_BEANS)
			.disable(DeserializationFeature.UNWRAP_ROOT_VALUE, DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
					DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
					DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
					DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
			.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
			.build();
	}

	@Override
	public Object convert(Object chemical, Type target) {
		if (chemical instanceof Bindable own) {
			return own.bind(target);
		}
		JsonMapper json = (chemical instanceof RestoredChemical) ? storage.obtain() : mapper.obtain();
		Type concrete = (target instanceof Class<?> type && type.isSealed())
				? Objects.requireNonNullElse(permitted(type, Chemicals.typeOf(chemical)), type) : target;
		try {
			return json.convertValue(fields(chemical), json.constructType(concrete));
		}
		catch (JacksonException ex) {
			throw refusal(chemical, "does not fit " + target.getTypeName(), ex);
		}
	}

	/** The application's mapper, which also knows fields by their Java names. */
	public JsonMapper mapper() {
		return mapper.obtain();
	}

	/**
	 * Picks among the classes that the code itself lists, so a chemical never names one
	 * to load.
	 */
	private static @Nullable Class<?> permitted(Class<?> type, String name) {
		if (!Modifier.isAbstract(type.getModifiers()) && ClassShape.of(type).type().equals(name)) {
			return type;
		}
		return type.isSealed() ? Arrays.stream(type.getPermittedSubclasses())
			.map((subclass) -> permitted(subclass, name))
			.filter(Objects::nonNull)
			.findFirst()
			.orElse(null) : null;
	}

	/** Writes a chemical's fields as a JSON object, to be stored. */
	public String write(Object chemical) {
		try {
			String json = storage.obtain().writeValueAsString(fields(chemical));
			if (!json.startsWith("{")) {
				throw new IllegalArgumentException("Chemical " + Failures.quoteType(chemical)
						+ " cannot be stored, because its JSON is not an object. Wrap it in a record.");
			}
			return json;
		}
		catch (JacksonException ex) {
			throw refusal(chemical, "cannot be written as JSON", ex);
		}
	}

	/** Reads what {@link #write} wrote. */
	public RestoredChemical read(String type, String json) {
		JsonMapper reader = storage.obtain();
		try {
			Map<String, @Nullable Object> fields = reader.readValue(json,
					reader.getTypeFactory().constructMapType(LinkedHashMap.class, String.class, Object.class));
			return new RestoredChemical(type, Objects.requireNonNullElse(fields, Map.of()));
		}
		catch (JacksonException ex) {
			throw refusal(new RestoredChemical(type, Map.of()), "is not stored as a JSON object", ex);
		}
	}

	private static Object fields(Object chemical) {
		return Chemicals.isSchemaless(chemical.getClass()) ? Chemicals.fieldsOf(chemical) : chemical;
	}

	private static IllegalArgumentException refusal(Object chemical, String fault, JacksonException cause) {
		String field = cause.getPath()
			.stream()
			.limit(16)
			.map((step) -> Objects.requireNonNullElse(step.getPropertyName(), Integer.toString(step.getIndex())))
			.collect(Collectors.joining("."));
		return new IllegalArgumentException(
				Notation.oneLine("Chemical %s %s%s: %s".formatted(Failures.quoteType(chemical), fault,
						field.isEmpty() ? "" : " at the field '" + field + "'", cause.getOriginalMessage())),
				cause);
	}

	/**
	 * Patterns name fields as Java does, so that spelling is understood under any naming
	 * strategy.
	 */
	private static final class JavaNames extends AnnotationIntrospectorPair {

		JavaNames(AnnotationIntrospector application) {
			super(application, AnnotationIntrospector.nopInstance());
		}

		@Override
		public @Nullable List<PropertyName> findPropertyAliases(MapperConfig<?> config, Annotated member) {
			List<PropertyName> declared = super.findPropertyAliases(config, member);
			String name = (member instanceof AnnotatedMember known) ? findImplicitPropertyName(config, known) : null;
			if (name == null && (member instanceof AnnotatedField || member instanceof AnnotatedMethod)) {
				name = (member instanceof AnnotatedField) ? member.getName()
						: StringUtils.uncapitalizeAsProperty(member.getName().replaceFirst("^set(?=.)", ""));
			}
			if (name == null || config.getPropertyNamingStrategy() == null) {
				return declared;
			}
			return Stream
				.concat(Stream.ofNullable(declared).flatMap(List::stream), Stream.of(PropertyName.construct(name)))
				.toList();
		}

	}

}
