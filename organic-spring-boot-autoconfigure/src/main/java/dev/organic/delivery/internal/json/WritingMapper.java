package dev.organic.delivery.internal.json;

import java.io.Writer;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.AnyGetterWriter;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.ser.std.ToEmptyObjectSerializer;

import dev.organic.chemical.internal.field.ClassShape;

/** The mapper that writes payloads, and what it does with each class. */
final class WritingMapper {

	private final Map<Class<?>, Layout> layouts = new ConcurrentHashMap<>();

	private final JsonMapper mapper;

	WritingMapper(JsonMapper mapper) {
		this.mapper = mapper;
	}

	JsonMapper json() {
		return mapper;
	}

	Layout layoutOf(Class<?> type) {
		Layout known = layouts.get(type);
		if (known == null) {
			known = inspect(type);
			layouts.put(type, known);
		}
		return known;
	}

	private Layout inspect(Class<?> type) {
		try (JsonGenerator generator = mapper.createGenerator(Writer.nullWriter())) {
			SerializationContext context = (SerializationContext) generator.objectWriteContext();
			TypeSerializer types = context.findTypeSerializer(mapper.constructType(type));
			boolean wrapped = types != null && (types.getTypeInclusion() == JsonTypeInfo.As.WRAPPER_OBJECT
					|| types.getTypeInclusion() == JsonTypeInfo.As.WRAPPER_ARRAY);
			ValueSerializer<?> serializer = context.findContentValueSerializer(type, null);
			if (wrapped || !(serializer instanceof BeanSerializerBase bean)) {
				// A class in which Jackson finds no property is written as an empty
				// object.
				return new Layout(!wrapped && serializer instanceof ToEmptyObjectSerializer, Map.of(), Map.of());
			}
			Map<String, Property> properties = new LinkedHashMap<>();
			Map<String, String> renamed = new LinkedHashMap<>();
			bean.properties().forEachRemaining((each) -> {
				if (each instanceof BeanPropertyWriter writer && !writer.isVirtual()) {
					boolean spread = writer.isUnwrapping() || writer instanceof AnyGetterWriter;
					String name = javaName(writer);
					properties.put(name, new Property(writer, spread, spread || isCustom(writer.getMember())));
					if (!name.equals(writer.getName())) {
						renamed.put(writer.getName(), name);
					}
				}
			});
			return new Layout(true, properties, renamed);
		}
	}

	private boolean isCustom(AnnotatedMember member) {
		SerializationConfig config = mapper.serializationConfig();
		AnnotationIntrospector annotations = config.getAnnotationIntrospector();
		return member.hasAnnotation(JsonTypeInfo.class) || member.hasAnnotation(JsonRawValue.class)
				|| isUsers(annotations.findSerializer(config, member),
						annotations.findContentSerializer(config, member),
						annotations.findSerializationConverter(config, member),
						annotations.findSerializationContentConverter(config, member));
	}

	/** Whether one of the handlers that annotations name is not Jackson's own. */
	static boolean isUsers(@Nullable Object... handlers) {
		return Stream.of(handlers)
			.filter(Objects::nonNull)
			.anyMatch((handler) -> !PassingDeserializer
				.isJacksons((handler instanceof Class<?> type) ? type : handler.getClass()));
	}

	/** Returns the name by which a pattern knows a property. */
	static String javaName(BeanPropertyWriter property) {
		Member member = (property.getMember() != null) ? property.getMember().getMember() : null;
		if (member instanceof Field) {
			return member.getName();
		}
		if (!(member instanceof Method getter)) {
			return property.getName();
		}
		Class<?> owner = getter.getDeclaringClass();
		return (owner.isRecord() && ClassShape.of(owner).names().contains(getter.getName())) ? getter.getName()
				: Objects.requireNonNullElse(ClassShape.propertyOf(getter), property.getName());
	}

	/**
	 * How a class is written.
	 *
	 * @param byFields whether its JSON is an object of its properties
	 * @param properties by their names in Java
	 * @param renamed Java's names by JSON's, where they differ
	 */
	record Layout(boolean byFields, Map<String, Property> properties, Map<String, String> renamed) {

		boolean covers(StateField field) {
			return properties.containsKey(field.name()) || properties.entrySet()
				.stream()
				.anyMatch((each) -> each.getKey().equalsIgnoreCase(field.name())
						|| each.getValue().writer().getMember().getMember().equals(field.accessor()));
		}

	}

	/**
	 * One property.
	 *
	 * @param spread whether its own members stand in its place
	 * @param custom whether only the user's code knows what its JSON means
	 */
	record Property(BeanPropertyWriter writer, boolean spread, boolean custom) {

		@Nullable Object read(Object bean) {
			try {
				return writer.get(bean);
			}
			catch (Exception ex) {
				throw new IllegalArgumentException(
						"The field '%s' of %s cannot be read.".formatted(writer.getName(), bean.getClass().getName()),
						ex);
			}
		}

	}

}
