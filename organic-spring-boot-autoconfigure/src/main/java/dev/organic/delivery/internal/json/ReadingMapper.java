package dev.organic.delivery.internal.json;

import java.lang.reflect.Executable;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.PropertyNamingStrategy;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.AbstractDeserializer;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.deser.jdk.ObjectArrayDeserializer;
import tools.jackson.databind.deser.std.ReferenceTypeDeserializer;
import tools.jackson.databind.introspect.AnnotatedField;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.introspect.ClassIntrospector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.type.LogicalType;
import tools.jackson.databind.type.TypeFactory;
import tools.jackson.databind.util.TokenBuffer;

import org.springframework.util.StringUtils;

/** A mapper that makes users' classes, and what it does with each. */
final class ReadingMapper {

	private final Map<JavaType, Layout> layouts = new ConcurrentHashMap<>();

	private final Map<Strictness, ObjectReader> readers = new EnumMap<>(Strictness.class);

	private final Map<Strictness, Map<JavaType, ObjectReader>> typedReaders = new EnumMap<>(Strictness.class);

	private final JsonMapper mapper;

	private final @Nullable PropertyNamingStrategy naming;

	private final @Nullable ReadingMapper withoutNaming;

	/**
	 * Wraps a mapper.
	 * @param naming the application's strategy, which the mapper may be without
	 * @param withoutNaming if it has it, its twin that does not
	 */
	ReadingMapper(JsonMapper mapper, @Nullable PropertyNamingStrategy naming, @Nullable ReadingMapper withoutNaming) {
		this.withoutNaming = withoutNaming;
		this.mapper = mapper;
		this.naming = naming;
		ObjectReader tolerant = mapper.reader()
			.without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
					DeserializationFeature.FAIL_ON_IGNORED_PROPERTIES);
		Stream.of(Strictness.values()).forEach((each) -> typedReaders.put(each, new ConcurrentHashMap<>()));
		readers.put(Strictness.APPLICATION, mapper.reader());
		readers.put(Strictness.IGNORE_UNKNOWN, tolerant);
		readers.put(Strictness.DEFAULT_MISSING,
				tolerant.withoutFeatures(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
						DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
						DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES));
	}

	TypeFactory types() {
		return mapper.getTypeFactory();
	}

	@Nullable Object read(TokenBuffer tokens, JavaType type, Strictness strictness) {
		Map<JavaType, ObjectReader> byType = Objects.requireNonNull(typedReaders.get(strictness));
		ObjectReader reader = byType.get(type);
		if (reader == null) {
			reader = Objects.requireNonNull(readers.get(strictness)).forType(type);
			byType.put(type, reader);
		}
		return reader.readValue(tokens);
	}

	/** Returns the name that the application's naming strategy gives a field. */
	@SuppressWarnings("NullAway")
	String ownName(String javaName) {
		return (naming instanceof PropertyNamingStrategies.NamingBase)
				? naming.nameForField(mapper.deserializationConfig(), null, javaName) : javaName;
	}

	Layout layoutOf(JavaType type) {
		Layout known = layouts.get(type);
		if (known == null) {
			known = inspect(type);
			layouts.put(type, known);
		}
		return known;
	}

	private Layout inspect(JavaType type) {
		try (JsonParser parser = mapper.createParser("")) {
			DeserializationContext context = (DeserializationContext) parser.objectReadContext();
			ValueDeserializer<?> deserializer = context.findContextualValueDeserializer(type, null);
			boolean typed = context.findTypeDeserializer(type) != null;
			if (deserializer instanceof BeanDeserializerBase bean && !delegates(bean.getValueInstantiator())) {
				return beanLayout(type, bean, typed, bean.getObjectIdReader(context) != null);
			}

			return new Layout(styleOf(type, deserializer), typed, false, Maker.NONE, List.of(), Map.of(), null);

		}
	}

	private static Style styleOf(JavaType type, ValueDeserializer<?> deserializer) {
		boolean untyped = deserializer.logicalType() == LogicalType.Untyped
				&& deserializer.handledType() == Object.class;
		if ((untyped && PassingDeserializer.isJacksons(deserializer.getClass())) || type.hasRawClass(Number.class)) {
			return Style.OPEN;
		}
		if (!(deserializer instanceof PassingDeserializer)) {
			return (deserializer instanceof ObjectArrayDeserializer
					|| deserializer instanceof ReferenceTypeDeserializer<?>) ? Style.PASSING : Style.CLOSED;
		}
		if (deserializer.getDelegatee() instanceof AbstractDeserializer) {
			return ClassMark.isJdk(type.getRawClass()) ? Style.OPEN : Style.ABSTRACT;
		}
		return Style.PASSING;
	}

	private static boolean delegates(ValueInstantiator maker) {
		return maker.canCreateUsingDelegate() || maker.canCreateUsingArrayDelegate();
	}

	private Layout beanLayout(JavaType type, BeanDeserializerBase bean, boolean typed, boolean identified) {
		Map<String, SettableBeanProperty> settable = new LinkedHashMap<>();
		bean.creatorProperties().forEachRemaining((property) -> settable.put(property.getName(), property));
		bean.properties().forEachRemaining((property) -> settable.putIfAbsent(property.getName(), property));
		DeserializationConfig config = mapper.deserializationConfig();
		Map<AnnotatedMember, Property> twins = new HashMap<>();
		if (withoutNaming != null) {
			withoutNaming.layoutOf(type).properties().forEach((twin) -> twins.put(twin.member(), twin));
		}
		List<Property> properties = new ArrayList<>();
		Map<String, Property> byName = config.isEnabled(MapperFeature.ACCEPT_CASE_INSENSITIVE_PROPERTIES)
				? new TreeMap<>(String.CASE_INSENSITIVE_ORDER) : new HashMap<>();
		settable.values()
			.stream()
			.filter((each) -> each.getMember() != null && !each.isIgnorable() && !each.isInjectionOnly())
			.forEach((each) -> {
				Property twin = twins.get(each.getMember());
				Property property = new Property(each.getName(),
						(twin != null) ? twin.javaName() : javaName(each, type), each.getMember(), each.getType(),
						isCustom(each));
				properties.add(property);
				byName.put(property.name(), property);
			});
		for (Property property : properties) {
			Objects.requireNonNull(settable.get(property.name()))
				.findAliases(config)
				.forEach((alias) -> byName.putIfAbsent(alias.getSimpleName(), property));
		}
		for (Property property : properties) {
			byName.putIfAbsent(twins.getOrDefault(property.member(), property).name(), property);
			byName.putIfAbsent(property.javaName(), property);
		}
		properties.forEach((property) -> byName.putIfAbsent(ownName(property.javaName()), property));
		return new Layout(Style.BEAN, typed, identified, makerOf(bean.getValueInstantiator()), properties, byName,
				othersOf(type));
	}

	private static Maker makerOf(ValueInstantiator maker) {
		return (maker.getWithArgsCreator() instanceof AnnotatedMethod) ? Maker.FACTORY
				: maker.canInstantiate() ? Maker.CONSTRUCTOR : Maker.NONE;
	}

	private @Nullable JavaType othersOf(JavaType type) {
		DeserializationConfig config = mapper.deserializationConfig();
		ClassIntrospector introspector = config.classIntrospectorInstance().forOperation(config);
		AnnotatedMember setter = introspector
			.introspectForDeserialization(type, introspector.introspectClassAnnotations(type))
			.findAnySetterAccessor();
		JavaType others = (setter instanceof AnnotatedMethod method) ? method.getParameterType(1)
				: (setter != null) ? setter.getType().getContentType() : null;
		return (others != null && others.isJavaLangObject()) ? others : null;
	}

	private String javaName(SettableBeanProperty property, JavaType owner) {
		AnnotatedMember member = property.getMember();
		String field = StateField.annotatedAs(owner.getRawClass(), property.getName());
		if (field != null || member instanceof AnnotatedField) {
			return (field != null) ? field : member.getName();
		}
		if (member instanceof AnnotatedMethod) {
			return StringUtils.uncapitalizeAsProperty(member.getName().replaceFirst("^(set|with|get)(?=\\p{Lu})", ""));
		}
		Parameter parameter = (member instanceof AnnotatedParameter given
				&& given.getMember() instanceof Executable creator) ? creator.getParameters()[given.getIndex()] : null;
		return (parameter != null && parameter.isNamePresent()) ? parameter.getName()
				: Objects.requireNonNullElse(mapper.deserializationConfig()
					.getAnnotationIntrospector()
					.findImplicitPropertyName(mapper.deserializationConfig(), member), property.getName());
	}

	private boolean isCustom(SettableBeanProperty property) {
		DeserializationConfig config = mapper.deserializationConfig();
		AnnotationIntrospector annotations = config.getAnnotationIntrospector();
		AnnotatedMember member = property.getMember();
		return member.hasAnnotation(JsonTypeInfo.class) || property.isMerging()
				|| WritingMapper.isUsers(annotations.findDeserializer(config, member),
						annotations.findContentDeserializer(config, member),
						annotations.findDeserializationConverter(config, member),
						annotations.findDeserializationContentConverter(config, member));
	}

	enum Strictness {

		/** As the application's mapper is set. */
		APPLICATION,

		IGNORE_UNKNOWN,

		/** Also gives a field that is missing its default. */
		DEFAULT_MISSING

	}

	enum Maker {

		NONE, CONSTRUCTOR,

		/** A static method, which may choose a subclass by itself. */
		FACTORY

	}

	enum Style {

		/** Made from its properties. */
		BEAN,

		/** A user's type that only its subclasses can fill. */
		ABSTRACT,

		/** {@code Object}, or a type of the JDK that is nearly as wide. */
		OPEN,

		/** Read by Jackson, unless it is handed a finished value. */
		PASSING,

		/** Always read from JSON, by Jackson or by the user's code. */
		CLOSED

	}

	/**
	 * How a type is read.
	 *
	 * @param typed whether Jackson picks the class by a member, as {@code @JsonTypeInfo}
	 * says
	 * @param identified whether its objects have ids that others refer to
	 * @param byName the properties, by their own names, aliases and Java names
	 * @param others the type of the values that a {@code @JsonAnySetter} takes, if that
	 * is {@code Object}
	 */
	record Layout(Style style, boolean typed, boolean identified, Maker maker, List<Property> properties,
			Map<String, Property> byName, @Nullable JavaType others) {
	}

	/**
	 * One that is custom is read by the user's own code, which gets the JSON as it is.
	 */
	record Property(String name, String javaName, AnnotatedMember member, JavaType type, boolean custom) {

	}

}
