package dev.organic.web.internal;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.annotation.JsonFormat;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.deser.DeserializationProblemHandler;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.introspect.ClassIntrospector;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.BeanUtils;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.multipart.MultipartFile;

/** What Jackson knows of the classes that requests fill. */
final class JsonMembers {

	private final Map<Class<?>, Map<String, Member>> members = new ConcurrentHashMap<>();

	private final JsonMapper mapper;

	JsonMembers(JsonMapper.Builder mapper) {
		this.mapper = mapper.addHandler(new AsGiven()).build();
	}

	/** It passes on an object in a tree that is already what its member wants. */
	JsonMapper mapper() {
		return mapper;
	}

	/** By their names in JSON and in Java. */
	Map<String, Member> of(Class<?> type) {
		return members.computeIfAbsent(type, (key) -> {
			Map<String, Member> found = new HashMap<>();
			if (!type.getName().startsWith("java.") && !type.isInterface() && !BeanUtils.isSimpleProperty(type)) {
				DeserializationConfig config = mapper.deserializationConfig();
				ClassIntrospector introspector = config.classIntrospectorInstance().forOperation(config);
				JavaType json = mapper.constructType(type);
				for (BeanPropertyDefinition property : introspector
					.introspectForDeserialization(json, introspector.introspectClassAnnotations(json))
					.findProperties()) {
					// One with only a field may be filled through a builder.
					Field field = ReflectionUtils.findField(type, property.getInternalName());
					if (field != null || property.couldDeserialize()) {
						Member member = new Member(property, (field != null) ? new TypeDescriptor(field)
								: TypeDescriptor.valueOf(property.getRawPrimaryType()));
						found.put(property.getName(), member);
						found.putIfAbsent(property.getInternalName(), member);
					}
				}
			}
			return found;
		});
	}

	/**
	 * Whether Spring's binder finds in a class all that Jackson does: it has none of
	 * Jackson's annotations or names, and no field without a setter.
	 */
	boolean isPlain(Class<?> type) {
		return !Modifier.isAbstract(type.getModifiers()) && isPlain(type, new HashSet<>());
	}

	private boolean isPlain(Class<?> type, Set<Class<?>> seen) {
		return !seen.add(type) || (!isAnnotated(type) && of(type).values()
			.stream()
			.allMatch((member) -> member.name().equals(member.property().getInternalName())
					&& (member.property().hasSetter() || member.property().hasConstructorParameter())
					&& isPlain(innermost(member.property().getPrimaryType()), seen)));
	}

	private static Class<?> innermost(JavaType type) {
		return (type.getContentType() != null) ? innermost(type.getContentType()) : type.getRawClass();
	}

	boolean isAnnotated(Class<?> type) {
		return mapper.deserializationConfig().findMixInClassFor(type) != null
				|| Stream
					.<AnnotatedElement[]>of(new Class<?>[] { type }, type.getDeclaredFields(),
							type.getDeclaredMethods(), type.getDeclaredConstructors())
					.flatMap(Arrays::stream)
					.anyMatch((element) -> AnnotatedElementUtils.hasAnnotation(element, JacksonAnnotation.class))
				|| Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
					.anyMatch(this::isAnnotated);
	}

	record Member(BeanPropertyDefinition property, TypeDescriptor type) {

		String name() {
			return property.getName();
		}

		/**
		 * Whether it wants a part of an upload as text or as a file, even if that is
		 * JSON.
		 */
		boolean takesAsItIs() {
			return type.getType() == String.class || innermost(property.getPrimaryType()) == MultipartFile.class;
		}

		/** Whether its annotations tell Jackson how to read its text. */
		boolean hasOwnFormat() {
			AnnotatedMember marked = property.getPrimaryMember();
			return marked != null
					&& (marked.hasAnnotation(JsonFormat.class) || marked.hasAnnotation(JsonDeserialize.class));
		}

	}

	private static final class AsGiven extends DeserializationProblemHandler {

		@Override
		public Object handleMissingInstantiator(DeserializationContext context, Class<?> type,
				ValueInstantiator instantiator, JsonParser parser, String message) {
			Object given = given(type, parser);
			return (given != NOT_HANDLED || !type.isInterface()) ? given
					: context.reportInputMismatch(type, "Not given");
		}

		@Override
		public Object handleUnexpectedToken(DeserializationContext context, JavaType type, JsonToken token,
				JsonParser parser, String message) {
			return given(type.getRawClass(), parser);
		}

		private static Object given(Class<?> type, JsonParser parser) {
			return (parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) && type.isInstance(parser.getEmbeddedObject()))
					? parser.getEmbeddedObject() : NOT_HANDLED;
		}

	}

}
