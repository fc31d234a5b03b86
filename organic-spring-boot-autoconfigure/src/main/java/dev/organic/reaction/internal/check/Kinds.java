package dev.organic.reaction.internal.check;

import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.delivery.internal.json.JsonNames;
import dev.organic.reaction.internal.check.Kind.Certainty;

/**
 * Works out from declared types what values can be. In doubt it allows more, since a
 * value that it leaves out would make a false report.
 */
final class Kinds {

	private static final ResolvableType OBJECT = ResolvableType.forClass(Object.class);

	/** All that an unknown class can be, other than one with fields. */
	private static final List<Kind> FLAT = Stream.concat(
			Stream.of(new Kind.Text(Object.class), new Kind.Numbers(Object.class),
					new Kind.Constants(Object.class, List.of(true, false)),
					new Kind.Sequence(Object.class, OBJECT, Certainty.VIEW)),
			Stream
				.of(Instant.class, OffsetDateTime.class, ZonedDateTime.class, LocalDateTime.class, LocalDate.class,
						LocalTime.class, OffsetTime.class, Duration.class, Year.class, YearMonth.class)
				.<Kind>map(Kind.Text::new))
		.toList();

	static final Kind UNKNOWN = new Kind.Entries(Object.class, Object.class, OBJECT, Certainty.VIEW);

	private static final List<Kind> ANY = and(and(FLAT, UNKNOWN), Kind.NULL);

	private Kinds() {
	}

	/** Returns the kinds of a field or an element that is there. */
	static List<Kind> of(ResolvableType type, Certainty certainty) {
		Class<?> plain = type.toClass();
		if (plain == Object.class || isBoundedBelow(type)) {
			return ANY;
		}
		if (plain == Optional.class) {
			ResolvableType content = type.getGeneric();
			return (content.toClass() == Optional.class) ? ANY : of(content, certainty);
		}
		if (certainty == Certainty.VIEW) {
			return ofView(type);
		}
		List<Kind> kinds = casesOf(type).stream().flatMap((each) -> ofCase(each).stream()).toList();
		return kinds.isEmpty() ? ANY : plain.isPrimitive() ? kinds : and(kinds, Kind.NULL);
	}

	private static List<Kind> ofView(ResolvableType type) {
		Kind own = ofCase(type).get(0);
		if (own instanceof Kind.Fields) {
			return and(and(List.of(new Kind.Fields(type, Certainty.VIEW)), FLAT), Kind.NULL);
		}
		if (own instanceof Kind.Sequence list) {
			return and(List.of(new Kind.Sequence(list.type(), list.element(), Certainty.VIEW)),
					ANY.stream().filter((kind) -> !(kind instanceof Kind.Sequence)).toList());
		}
		return !type.toClass().isEnum() ? ANY : and(List.of(new Kind.NameLike(type.toClass())),
				ANY.stream().filter((kind) -> !(kind instanceof Kind.Text)).toList());
	}

	/** Returns a sealed type's cases, and any other type itself. */
	static List<ResolvableType> casesOf(ResolvableType type) {
		Class<?> plain = type.toClass();
		if (!plain.isSealed() || plain.isEnum() || PlainValues.isText(plain)) {
			return List.of(type);
		}
		return Stream.concat(Modifier.isAbstract(plain.getModifiers()) ? Stream.empty() : Stream.of(type),
				Arrays.stream(plain.getPermittedSubclasses()).flatMap((each) -> casesOf(asCaseOf(type, each)).stream()))
			.toList();
	}

	/** Gives a subclass the type arguments that it hands on to a sealed type. */
	private static ResolvableType asCaseOf(ResolvableType sealed, Class<?> subclass) {
		List<Type> handedOn = Arrays.stream(ResolvableType.forClass(subclass).as(sealed.toClass()).getGenerics())
			.map(ResolvableType::getType)
			.toList();
		List<Type> own = List.of(subclass.getTypeParameters());
		if (own.isEmpty() || !handedOn.containsAll(own) || sealed.hasUnresolvableGenerics() || hasLowerBound(sealed)) {
			return ResolvableType.forClass(subclass);
		}
		return ResolvableType.forClassWithGenerics(subclass,
				own.stream().map((each) -> sealed.getGeneric(handedOn.indexOf(each))).toArray(ResolvableType[]::new));
	}

	private static List<Kind> ofCase(ResolvableType type) {
		Class<?> plain = MethodType.methodType(type.toClass()).wrap().returnType();
		if (plain == Boolean.class || plain.isEnum()) {
			return List.of(new Kind.Constants(plain,
					plain.isEnum() ? Arrays.asList(plain.getEnumConstants()) : List.of(true, false)));
		}
		if (Number.class.isAssignableFrom(plain)) {
			return List.of(new Kind.Numbers(plain));
		}
		if (PlainValues.isText(plain)) {
			return List.of(new Kind.Text(plain));
		}
		if (plain.isArray() || Collection.class.isAssignableFrom(plain)) {
			return List.of(new Kind.Sequence(plain,
					plain.isArray() ? type.getComponentType() : generic(type, Collection.class, 0), Certainty.SUBTYPE));
		}
		if (Map.class.isAssignableFrom(plain)) {
			return List.of(new Kind.Entries(plain, generic(type, Map.class, 0).toClass(), generic(type, Map.class, 1),
					Certainty.SUBTYPE));
		}
		if (FieldCarrier.class.isAssignableFrom(plain)
				|| (plain.isInterface() && plain.getName().startsWith("java."))) {
			return ANY;
		}
		List<Kind> fields = List.of(fieldsOf(type));
		return plain.isInterface() ? and(fields, FLAT) : fields;
	}

	static Kind.Fields fieldsOf(ResolvableType type) {
		Class<?> plain = type.toClass();
		return new Kind.Fields(type,
				(Modifier.isFinal(plain.getModifiers()) || plain.isSealed()) ? Certainty.EXACT : Certainty.SUBTYPE);
	}

	private static ResolvableType generic(ResolvableType type, Class<?> as, int position) {
		return hasLowerBound(type) ? OBJECT : type.as(as).getGeneric(position);
	}

	/** Spring resolves {@code ? super X} to {@code X}, though it may be anything. */
	private static boolean isBoundedBelow(ResolvableType type) {
		return type.getType() instanceof WildcardType wildcard && wildcard.getLowerBounds().length > 0;
	}

	private static boolean hasLowerBound(ResolvableType type) {
		return Arrays.stream(type.getGenerics()).anyMatch(Kinds::isBoundedBelow);
	}

	/**
	 * Returns the kinds of what a step reads from a value, or none if a class shows that
	 * the name is wrong.
	 */
	static List<Kind> inside(Kind owner, String step) {
		if (owner instanceof Kind.Entries map) {
			return (map.key().isEnum() && !isConstant(map.key(), step)) ? List.of()
					: and(of(map.value(), map.certainty()), Kind.MISSING);
		}
		if (owner instanceof Kind.Sequence list && FieldStep.position(step) >= 0) {
			return and(of(list.element(), list.certainty()), Kind.MISSING);
		}
		if (!(owner instanceof Kind.Fields object)) {
			return List.of();
		}
		String name = step.equals(FieldStep.OWN_TYPE) ? Chemicals.TYPE : step;
		Map<String, Member> members = membersOf(object.type());
		Member member = members.get(name);
		if (member != null) {
			List<Kind> kinds = of(typeOf(member, object.declared()), object.certainty());
			boolean sure = object.certainty() != Certainty.VIEW && !object.type().isInterface()
					&& !Modifier.isAbstract(object.type().getModifiers());
			return sure ? kinds : and(kinds, Kind.MISSING);
		}
		boolean possible = switch (object.certainty()) {
			case EXACT -> step.equals(Chemicals.TYPE) && ClassShape.of(object.type()).isNamed();
			case SUBTYPE -> step.equals(Chemicals.TYPE) || !Spelling.isClose(name, members.keySet());
			case VIEW -> !Spelling.isSlip(name, members.keySet());
		};
		return (possible || JsonNames.of(object.type()).given().contains(name)) ? and(ANY, Kind.MISSING) : List.of();
	}

	/** A chemical without a schema may have a constant's JSON name. */
	static boolean isConstant(Class<?> type, String name) {
		return constantsOf(type).contains(name) || JsonNames.of(type).given().contains(name);
	}

	static List<String> constantsOf(Class<?> type) {
		return Arrays.stream(type.getEnumConstants()).map((constant) -> ((Enum<?>) constant).name()).toList();
	}

	/** An interface's {@code region()} is a field of the records that implement it. */
	static Map<String, Member> membersOf(Class<?> type) {
		ClassShape shape = ClassShape.of(type);
		Map<String, Member> members = new LinkedHashMap<>();
		shape.names().forEach((name) -> members.put(name, shape.memberOf(name)));
		shape.kotlinNames().forEach((written, name) -> members.put(written, shape.memberOf(name)));
		for (Method method : type.isInterface() ? type.getMethods() : new Method[0]) {
			if (method.getParameterCount() == 0 && method.getReturnType() != void.class
					&& Modifier.isAbstract(method.getModifiers()) && ClassShape.propertyOf(method) == null) {
				members.putIfAbsent(method.getName(), method);
			}
		}
		return members;
	}

	private static ResolvableType typeOf(Member member, ResolvableType owner) {
		ResolvableType declaring = hasLowerBound(owner) ? ResolvableType.forClass(owner.toClass()) : owner;
		return ResolvableType.forType(
				(member instanceof Method method) ? method.getGenericReturnType() : ((Field) member).getGenericType(),
				declaring.as(member.getDeclaringClass()));
	}

	/** Says why {@link #inside} found nothing. */
	static Fault lacks(Kind owner, String path, String step) {
		if (owner instanceof Kind.Fields object) {
			String name = step.equals(FieldStep.OWN_TYPE) ? Chemicals.TYPE : step;
			String advice = Spelling.advice(name, membersOf(object.type()).keySet(), "fields");
			return new Fault(advice.endsWith("?") ? Fault.Cause.SPELLING : Fault.Cause.FIELD,
					object.type().getSimpleName() + " has no field '" + name + "'", advice, 0,
					Set.of(new Fault.Lack(object.type(), name, object.certainty() != Certainty.EXACT)));
		}
		if (owner instanceof Kind.Entries map) {
			return new Fault(
					Fault.Cause.SPELLING, "the keys of '%s' are constants of %s, which has no %s".formatted(path,
							map.key().getSimpleName(), step),
					Spelling.advice(step, constantsOf(map.key()), "constants"));
		}
		return new Fault(causeFor(owner), describe(owner, path) + ", which has no field '" + step + "'",
				(owner instanceof Kind.Sequence)
						? "For any element write {%s: {$elemMatch: {%s: ...}}}, and for the first %1$s.0.%2$s."
							.formatted(path, step)
						: "Name the field itself.");
	}

	static Fault.Cause causeFor(Kind kind) {
		return (kind.type() == Void.class) ? Fault.Cause.ABSENT : Fault.Cause.KIND;
	}

	/** Returns a clause such as "orderId is a String". */
	static String describe(Kind kind, String path) {
		String name = (kind.type() == Object.class) ? "value" : kind.type().getSimpleName();
		return "'" + path + "' is " + ((kind.type() == Void.class) ? "absent"
				: (("AEIO".indexOf(name.charAt(0)) >= 0) ? "an " : "a ") + name);
	}

	private static List<Kind> and(List<Kind> kinds, Kind further) {
		return and(kinds, List.of(further));
	}

	private static List<Kind> and(List<Kind> kinds, List<Kind> further) {
		List<Kind> all = new ArrayList<>(kinds);
		all.addAll(further);
		return all;
	}

}
