package dev.organic.delivery.internal.json;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.List;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;

import dev.organic.chemical.internal.field.ClassShape;

/**
 * Which classes one reading may make of a {@link ClassMark}.
 *
 * @param target what is being read, whose own fields and cases count as declared
 * @param originals empty, unless the reading may use them
 * @param sketch whether a class that is unknown may be replaced by a near one, because
 * the result is only looked at
 */
record ClassChoice(KnownClasses classes, Source source, Type target, Originals originals, boolean sketch) {

	@Nullable Class<?> exact(ClassMark mark) {
		Class<?> declared = declared(mark.id());
		return (declared != null) ? declared : originals.classes().get(mark.id());
	}

	/**
	 * Returns the very object that some JSON was written from, if a place can hold it.
	 */
	@Nullable Object original(Object json, JavaType place) {
		Object original = originals.objects().get(json);
		return (place.getRawClass().isInstance(original) && !place.hasGenericTypes()) ? original : null;
	}

	/**
	 * Whether a type is the class that was sent, or an abstract type that stands for it.
	 */
	boolean isMadeAs(ClassMark mark, Class<?> type) {
		String id = classes.markOf(type).id();
		return id.equals(mark.id()) || (!KnownClasses.isConcrete(type) && mark.above().contains(id));
	}

	private @Nullable Class<?> declared(String id) {
		Class<?> own = classes.reach(target).get(id);
		return (own != null) ? own : classes.declared().get(id);
	}

	/** Returns the class for a place that could hold anything, or null for a map. */
	@Nullable Class<?> forAnyPlace(ClassMark mark) {
		Class<?> exact = (source == Source.REPLY) ? null
				: (source == Source.MEMORY) ? declared(mark.id()) : exact(mark);
		if (exact != null || !sketch) {
			return exact;
		}
		List<Class<?>> counterparts = classes.metAs(mark.chemicalType());
		return (source != Source.STORE && counterparts.size() == 1) ? counterparts.get(0)
				: mark.above()
					.stream()
					.map(this::declared)
					.filter((each) -> each != null && KnownClasses.isConcrete(each))
					.findFirst()
					.orElse(null);
	}

	/**
	 * Returns the class to make for a declared type: the one that was sent, else its
	 * counterpart among the type's subclasses, else the type itself as a view.
	 * @param chemical whether it is the chemical itself, and not a value in it
	 */
	Class<?> forPlace(Class<?> declared, Origin origin, boolean chemical) {
		ClassMark mark = origin.mark();
		Class<?> sent = (mark != null) ? exact(mark) : null;
		if (sent == null && chemical && source != Source.CALL) {
			sent = origin.sentClass();
		}
		if (sent != null && declared.isAssignableFrom(sent)) {
			return sent;
		}
		if (Modifier.isFinal(declared.getModifiers())) {
			return declared;
		}
		boolean subclass = origin.descendsFrom(declared);
		boolean known = sent != null;
		List<Class<?>> cases = origin.likeliest(classes.metAs(origin.type())
			.stream()
			.filter((each) -> declared.isAssignableFrom(each) && declared(classes.markOf(each).id()) != null)
			.filter((each) -> (mark == null) || (subclass ? hasMovedTo(mark, each, origin)
					: !known || each == declared || ClassShape.of(each).isNamed() || !chemical))
			.toList());
		if (cases.size() > 1 && !cases.contains(declared)) {
			throw new Misfit(origin.ambiguity(cases));
		}
		if (cases.isEmpty() && subclass && mark != null && !(sketch && KnownClasses.isConcrete(declared))) {
			throw Misfit.undeclared(classes.nameOf(mark));
		}
		return (cases.size() == 1) ? cases.get(0) : declared;
	}

	/** A subclass that is gone may have been moved, or renamed with its type kept. */
	private boolean hasMovedTo(ClassMark mark, Class<?> candidate, Origin origin) {
		ClassMark own = classes.markOf(candidate);
		return !origin.descendsFrom(candidate) && classes.markedAs(mark.id()) == null
				&& (own.type() != null || own.isNamedLike(mark));
	}

}
