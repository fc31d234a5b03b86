package dev.organic.delivery.internal.json;

import java.util.Optional;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.AbstractDeserializer;
import tools.jackson.databind.deser.Deserializers;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.deser.impl.ObjectIdReader;
import tools.jackson.databind.deser.jackson.JsonNodeDeserializer;
import tools.jackson.databind.ext.jdk8.Jdk8OptionalDeserializer;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.type.CollectionType;
import tools.jackson.databind.type.LogicalType;
import tools.jackson.databind.type.MapType;
import tools.jackson.databind.type.ReferenceType;
import tools.jackson.databind.util.AccessPattern;

import dev.organic.chemical.Chemical;

/**
 * Lets a value through that {@link ClassFiller} has made already, and has put among the
 * tokens. Jackson's deserializers for beans and for {@code Object} do so by themselves.
 */
final class PassingDeserializer extends ValueDeserializer<Object> {

	/** Stands for null where null would become an empty {@code Optional} or a node. */
	static final Object NULL = new Object();

	private final ValueDeserializer<Object> delegate;

	private final JavaType type;

	/** Jackson's own delegating class refuses a deserializer that names no type. */
	@SuppressWarnings("unchecked")
	private PassingDeserializer(ValueDeserializer<?> delegate, JavaType type) {
		this.delegate = (ValueDeserializer<Object>) delegate;
		this.type = type;
	}

	@Override
	public @Nullable Object deserialize(JsonParser parser, DeserializationContext context) {
		Object made = parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) ? parser.getEmbeddedObject() : null;
		return (made == null) ? delegate.deserialize(parser, context) : (made != NULL) ? made : null;
	}

	@Override
	public Object deserialize(JsonParser parser, DeserializationContext context, Object into) {
		return delegate.deserialize(parser, context, into);
	}

	@Override
	public Object deserializeWithType(JsonParser parser, DeserializationContext context, TypeDeserializer types) {
		return delegate.deserializeWithType(parser, context, types);
	}

	@Override
	public void resolve(DeserializationContext context) {
		delegate.resolve(context);
	}

	@Override
	public ValueDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty property) {
		return new PassingDeserializer(context.handleSecondaryContextualization(delegate, property, type), type);
	}

	@Override
	public ValueDeserializer<?> getDelegatee() {
		return delegate;
	}

	@Override
	public Class<?> handledType() {
		return type.getRawClass();
	}

	@Override
	public LogicalType logicalType() {
		return delegate.logicalType();
	}

	@Override
	public boolean isCachable() {
		return delegate.isCachable();
	}

	@Override
	public @Nullable Object getNullValue(DeserializationContext context) {
		return isAtNull(context) ? null : delegate.getNullValue(context);
	}

	@Override
	public AccessPattern getNullAccessPattern() {
		return AccessPattern.DYNAMIC;
	}

	@Override
	public Object getAbsentValue(DeserializationContext context) {
		return delegate.getAbsentValue(context);
	}

	@Override
	public Object getEmptyValue(DeserializationContext context) {
		return delegate.getEmptyValue(context);
	}

	@Override
	public AccessPattern getEmptyAccessPattern() {
		return delegate.getEmptyAccessPattern();
	}

	@Override
	public ObjectIdReader getObjectIdReader(DeserializationContext context) {
		return delegate.getObjectIdReader(context);
	}

	@Override
	public SettableBeanProperty findBackReference(String name) {
		return delegate.findBackReference(name);
	}

	@Override
	public Boolean supportsUpdate(DeserializationConfig config) {
		return delegate.supportsUpdate(config);
	}

	/** A property that is read as null asks its deserializer what null means. */
	private static boolean isAtNull(DeserializationContext context) {
		JsonParser parser = context.getParser();
		return parser != null && parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) && parser.getEmbeddedObject() == NULL;
	}

	static boolean isJacksons(Class<?> handler) {
		return handler.getName().startsWith("tools.jackson.databind.");
	}

	static JacksonModule module() {
		return new SimpleModule("dev.organic.passing") {
			@Override
			public void setupModule(SetupContext context) {
				context.addDeserializers(new Unmodifiable()).addDeserializerModifier(new Wrapping());
			}
		};
	}

	/** Jackson shows a modifier none of its own deserializers for these. */
	private static final class Unmodifiable extends Deserializers.Base {

		@Override
		public @Nullable ValueDeserializer<?> findReferenceDeserializer(ReferenceType type,
				DeserializationConfig config, BeanDescription.Supplier bean, @Nullable TypeDeserializer types,
				@Nullable ValueDeserializer<?> content) {
			return type.hasRawClass(Optional.class) ? new OptionalOrNull(type, types, content) : null;
		}

		@Override
		public @Nullable ValueDeserializer<?> findTreeNodeDeserializer(JavaType type, DeserializationConfig config,
				BeanDescription.Supplier bean) {
			return new PassingDeserializer(JsonNodeDeserializer.getDeserializer(type.getRawClass()), type);
		}

		@Override
		public boolean hasDeserializerFor(DeserializationConfig config, Class<?> type) {
			return false;
		}

	}

	private static final class OptionalOrNull extends Jdk8OptionalDeserializer {

		OptionalOrNull(JavaType type, @Nullable TypeDeserializer types, @Nullable ValueDeserializer<?> content) {
			super(type, null, types, content);
		}

		@Override
		public Jdk8OptionalDeserializer withResolved(@Nullable TypeDeserializer types, ValueDeserializer<?> content) {
			return new OptionalOrNull(_fullType, types, content);
		}

		@Override
		@SuppressWarnings("NullableOptional")
		public @Nullable Optional<?> deserialize(JsonParser parser, DeserializationContext context) {
			return (parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) && parser.getEmbeddedObject() == NULL) ? null
					: super.deserialize(parser, context);
		}

		@Override
		@SuppressWarnings("NullableOptional")
		public @Nullable Optional<?> getNullValue(DeserializationContext context) {
			return isAtNull(context) ? null : super.getNullValue(context);
		}

		@Override
		public Object getAbsentValue(DeserializationContext context) {
			return context.isEnabled(DeserializationFeature.USE_NULL_FOR_MISSING_REFERENCE_VALUES)
					? super.getAbsentValue(context) : Optional.empty();
		}

	}

	/** A user's deserializer for a class of their own always gets the JSON. */
	private static final class Wrapping extends ValueDeserializerModifier {

		@Override
		public ValueDeserializer<?> modifyDeserializer(DeserializationConfig config, BeanDescription.Supplier bean,
				ValueDeserializer<?> deserializer) {
			Class<?> type = bean.getBeanClass();
			ValueType value = ValueType.of(type);
			boolean passes = (value != null && value.parser() != null) || deserializer instanceof AbstractDeserializer
					|| type == Number.class || type == Chemical.class
					|| (type == String.class && !isJacksons(deserializer.getClass()));
			return passes ? new PassingDeserializer(deserializer, bean.getType()) : deserializer;
		}

		@Override
		public ValueDeserializer<?> modifyEnumDeserializer(DeserializationConfig config, JavaType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return new PassingDeserializer(deserializer, type);
		}

		@Override
		public ValueDeserializer<?> modifyCollectionDeserializer(DeserializationConfig config, CollectionType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return ifJacksons(deserializer, type);
		}

		@Override
		public ValueDeserializer<?> modifyMapDeserializer(DeserializationConfig config, MapType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return ifJacksons(deserializer, type);
		}

		private static ValueDeserializer<?> ifJacksons(ValueDeserializer<?> deserializer, JavaType type) {
			return isJacksons(deserializer.getClass()) ? new PassingDeserializer(deserializer, type) : deserializer;
		}

	}

}
