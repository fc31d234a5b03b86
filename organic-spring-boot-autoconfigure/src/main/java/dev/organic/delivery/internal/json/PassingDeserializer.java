package dev.organic.delivery.internal.json;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.AbstractDeserializer;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.deser.std.DelegatingDeserializer;
import tools.jackson.databind.deser.std.ReferenceTypeDeserializer;
import tools.jackson.databind.type.CollectionType;
import tools.jackson.databind.type.MapType;
import tools.jackson.databind.type.ReferenceType;

import dev.organic.chemical.Chemical;

/**
 * Lets a value through that {@link ClassFiller} has made already, and has put among the
 * tokens. Jackson's deserializers for beans and for {@code Object} do so by themselves.
 */
final class PassingDeserializer extends DelegatingDeserializer {

	/** Stands for null where null would become an empty {@code Optional}. */
	static final Object NULL = new Object();

	private PassingDeserializer(ValueDeserializer<?> delegate) {
		super(delegate);
	}

	@Override
	protected ValueDeserializer<?> newDelegatingInstance(ValueDeserializer<?> delegate) {
		return new PassingDeserializer(delegate);
	}

	@Override
	public @Nullable Object deserialize(JsonParser parser, DeserializationContext context) {
		Object made = parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) ? parser.getEmbeddedObject() : null;
		if (made == NULL) {
			return null;
		}
		return (made == null || getDelegatee() instanceof ReferenceTypeDeserializer<?>)
				? super.deserialize(parser, context) : made;
	}

	static boolean isJacksons(Class<?> handler) {
		return handler.getName().startsWith("tools.jackson.databind.");
	}

	static ValueDeserializerModifier modifier() {
		return new Wrapping();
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
			return passes ? new PassingDeserializer(deserializer) : deserializer;
		}

		@Override
		public ValueDeserializer<?> modifyEnumDeserializer(DeserializationConfig config, JavaType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return new PassingDeserializer(deserializer);
		}

		@Override
		public ValueDeserializer<?> modifyReferenceDeserializer(DeserializationConfig config, ReferenceType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return ifJacksons(deserializer);
		}

		@Override
		public ValueDeserializer<?> modifyCollectionDeserializer(DeserializationConfig config, CollectionType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return ifJacksons(deserializer);
		}

		@Override
		public ValueDeserializer<?> modifyMapDeserializer(DeserializationConfig config, MapType type,
				BeanDescription.Supplier bean, ValueDeserializer<?> deserializer) {
			return ifJacksons(deserializer);
		}

		private static ValueDeserializer<?> ifJacksons(ValueDeserializer<?> deserializer) {
			return isJacksons(deserializer.getClass()) ? new PassingDeserializer(deserializer) : deserializer;
		}

	}

}
