package dev.organic.delivery.internal.json;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.PropertyNamingStrategy;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotationIntrospectorPair;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;

/**
 * The variants of the application's mapper. They keep its modules and annotations, and
 * drop each setting that would tie stored text to today's configuration or classes.
 *
 * @param writing writes every payload
 * @param javaNames reads what was written from an object
 * @param ownNames reads what a user has named, as the application's naming strategy does
 */
record ChemicalMappers(WritingMapper writing, ReadingMapper javaNames, ReadingMapper ownNames, FinalFields finalFields,
		EventSources sources) {

	static ChemicalMappers of(JsonMapper application, EventSources sources) {
		JsonMapper.Builder builder = application.rebuild();
		// It must read the keys of a map as it writes them.
		if (builder.isEnabled(EnumFeature.WRITE_ENUM_KEYS_USING_INDEX)) {
			builder.enable(EnumFeature.READ_ENUM_KEYS_USING_INDEX);
		}
		if (builder.isEnabled(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)) {
			builder.enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS);
		}
		JsonMapper own = builder.annotationIntrospector(new OnlyNullsAreOmitted(builder.annotationIntrospector()))
			.addModules(module(sources), PassingDeserializer.module())
			.deactivateDefaultTyping()
			.changeDefaultPropertyInclusion(
					(inclusion) -> JsonInclude.Value.construct(JsonInclude.Include.ALWAYS, JsonInclude.Include.ALWAYS))

			.enable(JsonWriteFeature.QUOTE_PROPERTY_NAMES, JsonWriteFeature.WRITE_NAN_AS_STRINGS)
			.disable(SerializationFeature.INDENT_OUTPUT, SerializationFeature.WRAP_ROOT_VALUE,
					SerializationFeature.FAIL_ON_EMPTY_BEANS, SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS,
					SerializationFeature.WRITE_SINGLE_ELEM_ARRAYS_UNWRAPPED, SerializationFeature.CLOSE_CLOSEABLE)
			.enable(SerializationFeature.WRITE_EMPTY_JSON_ARRAYS)
			.disable(DeserializationFeature.UNWRAP_ROOT_VALUE)
			.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
			.disable(DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
			.build();
		PropertyNamingStrategy naming = own.deserializationConfig().getPropertyNamingStrategy();
		JsonMapper plain = (naming != null) ? own.rebuild().propertyNamingStrategy(null).build() : own;
		ReadingMapper javaNames = new ReadingMapper(plain, naming, null);
		WritingMapper writing = new WritingMapper(plain);
		return new ChemicalMappers(writing, javaNames,
				(naming != null) ? new ReadingMapper(own, naming, javaNames) : javaNames,
				new FinalFields(writing, javaNames), sources);
	}

	private static JacksonModule module(EventSources sources) {
		return new SimpleModule("dev.organic.whole").addAbstractTypeMapping(Set.class, LinkedHashSet.class)
			.addSerializer(FieldCarrier.class, new ChemicalWriter(sources))
			.setSerializerModifier(new Writers(sources));
	}

	/** An empty list that was left out would come back as null. */
	private static final class OnlyNullsAreOmitted extends AnnotationIntrospectorPair {

		OnlyNullsAreOmitted(AnnotationIntrospector application) {
			super(application, AnnotationIntrospector.nopInstance());
		}

		@Override
		public JsonInclude.Value findPropertyInclusion(MapperConfig<?> config, Annotated annotated) {
			JsonInclude.Include value = super.findPropertyInclusion(config, annotated).getValueInclusion();
			boolean omits = value != JsonInclude.Include.ALWAYS && value != JsonInclude.Include.USE_DEFAULTS;
			return JsonInclude.Value.construct(omits ? JsonInclude.Include.NON_NULL : value,
					JsonInclude.Include.USE_DEFAULTS);
		}

	}

	private static final class Writers extends ValueSerializerModifier {

		private final transient EventSources sources;

		Writers(EventSources sources) {
			this.sources = sources;
		}

		@Override
		public List<BeanPropertyWriter> changeProperties(SerializationConfig config, BeanDescription.Supplier bean,
				List<BeanPropertyWriter> properties) {
			properties.removeIf((property) -> sources.leavesOut(bean.getBeanClass(), WritingMapper.javaName(property)));
			return properties;
		}

		@Override
		public ValueSerializer<?> modifySerializer(SerializationConfig config, BeanDescription.Supplier bean,
				ValueSerializer<?> serializer) {
			return Proxies.isProxy(bean.getBeanClass()) ? new ProxyWriter() : serializer;
		}

	}

	private static final class ProxyWriter extends ValueSerializer<Object> {

		@Override
		public void serialize(Object proxy, JsonGenerator out, SerializationContext context) {
			Object target = target(proxy, context);
			context.findValueSerializer(target.getClass()).serialize(target, out, context);
		}

		@Override
		public void serializeWithType(Object proxy, JsonGenerator out, SerializationContext context,
				TypeSerializer types) {
			Object target = target(proxy, context);
			context.findValueSerializer(target.getClass()).serializeWithType(target, out, context, types);
		}

		private static Object target(Object proxy, SerializationContext context) {
			Object target = Proxies.target(proxy);
			if (target == proxy) {
				context.reportMappingProblem("It is a proxy with no one object behind it. Send its data in a record.");
			}
			return target;
		}

	}

	/** A view of an event leaves out what the event does. */
	private static final class ChemicalWriter extends ValueSerializer<FieldCarrier> {

		private final EventSources sources;

		ChemicalWriter(EventSources sources) {
			this.sources = sources;
		}

		@Override
		public void serialize(FieldCarrier chemical, JsonGenerator out, SerializationContext context) {
			context.writeValue(out, membersOf(chemical, sources));
		}

	}

	/** Returns the members that a chemical inside another is written with. */
	static Map<String, @Nullable Object> membersOf(FieldCarrier chemical, EventSources sources) {
		Map<String, @Nullable Object> members = Chemicals.asMap(chemical);
		members.keySet().removeIf((name) -> sources.leavesOut(FieldCarrier.unwrap(chemical).getClass(), name));
		return members;
	}

}
