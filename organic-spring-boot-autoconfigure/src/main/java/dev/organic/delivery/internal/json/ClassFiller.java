package dev.organic.delivery.internal.json;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.type.TypeFactory;
import tools.jackson.databind.util.TokenBuffer;

import org.springframework.core.KotlinDetector;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Coercion;
import dev.organic.delivery.internal.json.ReadingMapper.Layout;
import dev.organic.delivery.internal.json.ReadingMapper.Strictness;
import dev.organic.delivery.internal.json.ReadingMapper.Style;
import dev.organic.delivery.internal.json.Shape.Bare;
import dev.organic.delivery.internal.json.Shape.Container;
import dev.organic.delivery.internal.json.Shape.Elements;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;
import dev.organic.delivery.internal.json.Shape.Maybe;
import dev.organic.delivery.internal.json.Shape.Value;

/**
 * Makes a user's class of JSON and its {@link Shape}.
 * <p>
 * Jackson builds every object, so its annotations and the application's modules apply.
 * This class only prepares the tokens that Jackson reads. It goes down the declared type
 * and the shape together, and where the JSON alone would come out wrong, such as a sealed
 * type's case or a {@code Long} in an {@code Object} field, it makes that value first and
 * embeds it.
 */
final class ClassFiller {

	private static final Set<Class<?>> WHOLE_NUMBERS = Set.of(byte.class, short.class, int.class, long.class,
			Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);

	private final ReadingMapper mapper;

	private final MemberTokens memberTokens;

	private final FinalFields finalFields;

	private final ClassChoice choice;

	private final Strictness strictness;

	ClassFiller(ChemicalMappers mappers, ReadingMapper mapper, ClassChoice choice, Strictness strictness) {
		this.mapper = mapper;
		this.memberTokens = new MemberTokens(this, mapper, mappers.sources(), choice);
		this.finalFields = mappers.finalFields();
		this.choice = choice;
		this.strictness = strictness;
	}

	TypeFactory types() {
		return mapper.types();
	}

	ValueReader values(boolean exact) {
		return new ValueReader(this, choice, exact && !choice.sketch());
	}

	/** Reads a whole chemical, as the type or as one of its subclasses. */
	@Nullable Object readChemical(Map<String, @Nullable Object> json, Shape shape, Origin origin, JavaType type) {
		Layout layout = layoutOf(type);
		boolean chooses = layout.style() == Style.BEAN || layout.style() == Style.ABSTRACT
				|| type.getRawClass().isSealed();
		return chooses ? readChosen(json, shape, origin, type, true) : read(json, shape, type);
	}

	/**
	 * A type that picks its own subclass, by a factory, a builder or a member, is left to
	 * do so.
	 */
	private @Nullable Object readChosen(Object json, Shape shape, Origin origin, JavaType type, boolean chemical) {
		Layout layout = layoutOf(type);
		ClassMark mark = origin.mark();
		boolean picks = layout.maker() == ReadingMapper.Maker.FACTORY
				|| (layout.style() == Style.BEAN && type.isAbstract() && layout.maker() != ReadingMapper.Maker.NONE);
		if (picks && origin.descendsFrom(type.getRawClass())) {
			Object made = read(json, shape, type);
			if (made != null && mark != null && choice.classes().markOf(made.getClass()).id().equals(mark.id())) {
				return made;
			}
		}
		Class<?> chosen;
		try {
			chosen = choice.forPlace(type.getRawClass(), origin, chemical);
		}
		catch (Misfit ex) {
			if (!layout.typed()) {
				throw ex;
			}
			chosen = type.getRawClass();
		}
		return read(json, shape, narrow(type, chosen));
	}

	/** Reads a value as just this type. */
	@Nullable Object read(@Nullable Object json, Shape shape, JavaType type) {
		Object singleton = kotlinObject(type.getRawClass());
		if (singleton != null) {
			return singleton;
		}
		TokenBuffer out = TokenBuffer.forGeneration();
		Layout layout = layoutOf(type);
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		if (members == null || layout.style() != Style.BEAN) {
			writeAsDeclared(out, json, shape, type, layout, false);
			return build(out, type);
		}
		ViewCheck view = memberTokens.write(out, members, shape, type, layout);
		Object made = build(out, type);
		if (made != null) {
			finalFields.fill(made, members, shape, this,
					shape instanceof Instance sent && choice.isMadeAs(sent.mark(), made.getClass()));
		}
		if (made != null && shape instanceof Instance sent) {
			view.check(made, sent, choice);
		}
		return made;
	}

	/** Reads one member of an object by itself. */
	@Nullable Object readMember(String name, @Nullable Object json, Shape shape, JavaType type, boolean own) {
		TokenBuffer out = TokenBuffer.forGeneration();
		write(out, name, json, shape, type, own);
		try {
			return build(out, type);
		}
		catch (Misfit ex) {
			throw ex.at(name);
		}
	}

	/** Leaves it all to Jackson. */
	@Nullable Object readAsWritten(@Nullable Object json, JavaType type) {
		TokenBuffer out = TokenBuffer.forGeneration();
		JsonTree.write(out, json);
		return build(out, type);
	}

	private @Nullable Object build(TokenBuffer tokens, JavaType type) {
		try {
			return mapper.read(tokens, type, strictness);
		}
		catch (JacksonException ex) {
			throw Misfit.of(ex);
		}
		catch (RuntimeException ex) {
			throw Misfit.ofUsersCode(ex);
		}
	}

	private Layout layoutOf(JavaType type) {
		try {
			return mapper.layoutOf(type);
		}
		catch (JacksonException ex) {
			throw Misfit.of(ex);
		}
	}

	private JavaType narrow(JavaType type, Class<?> subclass) {
		try {
			return types().constructSpecializedType(type, subclass);
		}
		catch (IllegalArgumentException ex) {
			throw new Misfit("it is a " + subclass.getName() + ", whose type arguments differ from those declared.");
		}
	}

	/** A second instance of a Kotlin {@code object} would be equal to nothing. */
	static @Nullable Object kotlinObject(Class<?> type) {
		Field instance = KotlinDetector.isKotlinType(type) ? ReflectionUtils.findField(type, "INSTANCE", type) : null;
		return (instance != null && Modifier.isStatic(instance.getModifiers()) && instance.trySetAccessible())
				? ReflectionUtils.getField(instance, null) : null;
	}

	/**
	 * Writes the tokens of one value.
	 * @param own whether the object that holds it is being made as the class that it had
	 */
	void write(TokenBuffer out, Object step, @Nullable Object json, Shape shape, JavaType type, boolean own) {
		if (type.isPrimitive() && !(json instanceof BigDecimal)) {
			JsonTree.write(out, json);
			return;
		}
		try {
			Layout layout = layoutOf(type);
			Shape present = (shape instanceof Maybe maybe && layout.style() != Style.OPEN) ? maybe.content() : shape;
			if (json != null && present instanceof Instance instance
					&& (layout.style() == Style.BEAN || layout.style() == Style.ABSTRACT)) {
				writeInstance(out, json, instance, type, layout);
			}
			else {
				writeAsDeclared(out, json, present, type, layout, own);
			}
		}
		catch (Misfit ex) {
			throw ex.at(step);
		}
	}

	private void writeInstance(TokenBuffer out, Object json, Instance shape, JavaType type, Layout layout) {
		Class<?> sent = choice.exact(shape.mark());
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		Object original = (layout.typed() || layout.identified()) ? null : choice.original(json, type);
		if (original != null) {
			out.writeEmbeddedObject(original);
		}
		else if (layout.typed()) {
			JavaType actual = (sent != null && type.isTypeOrSuperTypeOf(sent)) ? narrow(type, sent) : null;
			writeAsDeclared(out, json, shape, Objects.requireNonNullElse(actual, type),
					(actual != null) ? layoutOf(actual) : layout, false);
		}
		else if ((sent == type.getRawClass() && kotlinObject(sent) == null && !finalFields.existIn(sent))
				|| layout.identified()) {
			// Read in place, so that references between objects resolve.
			writeAsDeclared(out, json, shape, type, layout, false);
		}
		else {
			Origin origin = new Origin(shape.mark().chemicalType(), choice.source(), Origin.Form.OBJECT, shape.mark(),
					(members != null) ? members.keySet() : Set.of(), choice.classes());
			out.writeEmbeddedObject(readChosen(json, shape, origin, type, false));
		}
	}

	private void writeAsDeclared(TokenBuffer out, @Nullable Object json, Shape shape, JavaType type, Layout layout,
			boolean own) {
		Object made = (shape != Bare.AS_WRITTEN && !layout.typed()) ? finished(json, shape, type, layout, own) : null;
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		boolean jacksons = layout.style() == Style.PASSING && !layout.typed();
		if (made != null) {
			out.writeEmbeddedObject(made);
		}
		else if (members != null && layout.style() == Style.BEAN) {
			ViewCheck view = memberTokens.write(out, members, shape, type, layout);
			if (choice.sketch() && shape instanceof Entries) {
				view.checkMap(type.getRawClass());
			}
		}
		else if (json != null && jacksons && type.isReferenceType()) {
			write(out, "", json, shape, type.getReferencedType(), own);
		}
		else if (members != null && jacksons && type.isMapLikeType()) {
			out.writeStartObject();
			members.forEach((name, value) -> write((TokenBuffer) out.writeName(name), name, value, shape.member(name),
					type.getContentType(), own));
			out.writeEndObject();
		}
		else if (json instanceof List<?> list && jacksons && (type.isCollectionLikeType() || type.isArrayType())) {
			out.writeStartArray();
			for (int i = 0; i < list.size(); i++) {
				write(out, i, list.get(i), shape.element(i), type.getContentType(), own);
			}
			out.writeEndArray();
		}
		else if (json instanceof BigDecimal number && WHOLE_NUMBERS.contains(type.getRawClass()) && number.scale() > 0
				&& number.stripTrailingZeros().scale() > 0) {
			throw new Misfit("it has a fraction, which " + type.getRawClass().getSimpleName()
					+ " would cut off. Declare it as BigDecimal.");
		}
		else {
			JsonTree.write(out, json);
		}
	}

	/** Returns the value if the shape knows it better than the type does, else null. */
	private @Nullable Object finished(@Nullable Object json, Shape shape, JavaType type, Layout layout, boolean own) {
		Class<?> declared = type.getRawClass();
		if (layout.style() == Style.OPEN) {
			// As a token, a small number would follow the application's settings.
			Object value = (shape == Bare.PLAIN && !(json instanceof Map<?, ?> || json instanceof List<?>)) ? json
					: (shape instanceof Bare) ? null : values(own).read(json, shape);
			return declared.isInstance(value) ? value : null;
		}
		if (layout.style() != Style.PASSING) {
			return null;
		}
		if (json == null) {
			return (shape == Bare.NULL && Bare.hasEmptyValue(declared)) ? PassingDeserializer.NULL : null;
		}
		Object value = null;
		if (shape instanceof Value text) {
			value = text.read(json);
		}
		else if (shape instanceof Instance constant && declared.isEnum()) {
			String name = Objects.requireNonNullElse(constant.constant(), json.toString());
			value = (choice.exact(constant.mark()) == declared) ? Coercion.fromText(declared, name) : null;
		}
		else if (shape instanceof Entries entries && entries.chemical() && declared == Chemical.class) {
			value = values(false).read(json, shape);
		}
		else if (shape instanceof Entries entries && declared == Map.class && type.getKeyType().isJavaLangObject()) {
			Class<?> keys = values(own).classOf(entries.keys());
			value = (keys != null) ? container(json, shape,
					types().constructMapType(LinkedHashMap.class, types().constructType(keys), type.getContentType()),
					own) : null;
		}
		else if (shape instanceof Elements elements && elements.container() == Container.SET
				&& declared == Collection.class) {
			value = container(json, shape, types().constructCollectionType(LinkedHashSet.class, type.getContentType()),
					own);
		}
		else if (shape == Bare.PLAIN && own && declared == String.class) {
			// An application's deserializer may trim text, which suits a request.
			value = json;
		}
		return declared.isInstance(value) ? value : null;
	}

	private @Nullable Object container(Object json, Shape shape, JavaType type, boolean own) {
		TokenBuffer out = TokenBuffer.forGeneration();
		writeAsDeclared(out, json, shape, type, layoutOf(type), own);
		return build(out, type);
	}

}
