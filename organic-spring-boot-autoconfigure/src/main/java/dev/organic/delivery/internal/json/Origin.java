package dev.organic.delivery.internal.json;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.ClassShape;

/**
 * Decides which classes a restored chemical stands for.
 * <p>
 * The class that was sent does, if this application knows it, and then no other. Else a
 * class with the chemical's type may be its <em>counterpart</em>: another cell's own
 * copy, or the class after a move. The store takes none for a chemical that has a mark,
 * since before the restart it took only the class itself.
 *
 * @param mark null unless it was an object, and came with a shape
 * @param names those of its fields
 */
record Origin(String type, Source source, Form form, @Nullable ClassMark mark, Set<String> names,
		KnownClasses classes) implements Ancestry {

	static final String HOW_TO_DECLARE = "Declare that class: let a sealed type permit it, list it in @JsonSubTypes, or take it in a reaction.";

	@Override
	public boolean isA(Class<?> wanted) {
		if (wanted == String.class || wanted == Map.class) {
			return form == ((wanted == String.class) ? Form.TEXT : Form.MAP);
		}
		classes.meet(wanted);
		Class<?> sent = sentClass();
		if (sent != null) {
			return wanted.isAssignableFrom(sent);
		}
		List<Class<?>> plain = plainCounterparts();
		if ((plain.size() == 1 && wanted.isAssignableFrom(plain.get(0))) || (takesCounterparts() && classes.metAs(type)
			.stream()
			.anyMatch((each) -> ClassShape.of(each).isNamed() && wanted.isAssignableFrom(each)))) {
			return true;
		}
		// Its conversion will fail, and so tell whoever wanted it.
		if (descendsFrom(wanted) && KnownClasses.isConcrete(wanted)) {
			return true;
		}
		String doubt = doubtAbout(wanted);
		if (doubt != null) {
			classes.warn(doubt);
		}
		return false;
	}

	@Override
	public List<Class<?>> among(Collection<Class<?>> types) {
		types.forEach(classes::meet);
		return types.stream().filter(this::isA).toList();
	}

	/** Says why a class that does not take this chemical perhaps should. */
	@Nullable String doubtAbout(Class<?> wanted) {
		if (sentClass() != null) {
			return null;
		}
		if (mark != null && descendsFrom(wanted)) {
			return "A %s is not taken as the %s that it is, because this application does not know its class. %s"
				.formatted(mark.name(), wanted.getName(), HOW_TO_DECLARE);
		}
		List<Class<?>> plain = plainCounterparts();
		if (plain.size() > 1 && plain.stream().anyMatch(wanted::isAssignableFrom)) {
			return ambiguity(plain);
		}
		boolean namesake = mark != null && plain.isEmpty() && ClassShape.of(wanted).type().equals(type)
				&& (source != Source.STORE || classes.markOf(wanted).name().equals(mark.name()));
		return (namesake && mark != null)
				? "A %s is not taken as a %s, which is another class with that simple name. If they are meant to be one, give both the same @ChemicalType."
					.formatted(mark.name(), wanted.getName())
				: null;
	}

	String ambiguity(List<Class<?>> candidates) {
		return "Nothing tells which of %s the chemical '%s' is. Give each a @ChemicalType of its own."
			.formatted(candidates.stream().map(Class::getName).sorted().toList(), type);
	}

	boolean descendsFrom(Class<?> supertype) {
		return mark != null && !ClassMark.isJdk(supertype) && mark.above().contains(classes.markOf(supertype).id());
	}

	@Override
	public boolean isSchemalessFor(Class<?> wanted) {
		if (form == Form.OBJECT) {
			return takesCounterparts() && sentClass() == null && FieldOverlap.of(wanted, names).isView();
		}
		return form != Form.UNKNOWN || FieldOverlap.of(wanted, names).isView()
				|| (classes.metAs(type).isEmpty() && !Character.isUpperCase(type.charAt(0)));
	}

	@Override
	public @Nullable String plainClass() {
		return (mark != null && mark.type() == null && !mark.isForeign()) ? mark.id() : null;
	}

	@Nullable Class<?> sentClass() {
		return (mark != null) ? classes.met(mark.id()) : null;
	}

	/** As {@link #sentClass}, but the same after each start. */
	@Nullable Class<?> declaredClass() {
		return (mark != null) ? classes.declared().get(mark.id()) : null;
	}

	private boolean takesCounterparts() {
		return source != Source.STORE || form == Form.UNKNOWN || (mark != null && mark.isForeign());
	}

	/** Returns the classes without a {@code @ChemicalType} that suit it best. */
	List<Class<?>> plainCounterparts() {
		return !takesCounterparts() ? List.of() : likeliest(
				classes.metAs(type).stream().filter((each) -> !ClassShape.of(each).isNamed() && mayBe(each)).toList());
	}

	private boolean mayBe(Class<?> candidate) {
		FieldOverlap overlap = FieldOverlap.of(candidate, names);
		if (mark == null) {
			return source != Source.STORE || !overlap.isDisjoint();
		}
		ClassMark own = classes.markOf(candidate);
		return own.isNamedLike(mark) ? !overlap.isDisjoint()
				: Collections.disjoint(own.above(), mark.above()) && (overlap.missing() == 0 || overlap.unknown() == 0);
	}

	/**
	 * Narrows classes of one type down, by their enclosing classes and then by fields.
	 */
	List<Class<?>> likeliest(List<Class<?>> candidates) {
		List<Class<?>> byName = best(candidates, (each) -> (mark != null) ? classes.markOf(each).likeness(mark) : 0);
		return best(byName, (each) -> FieldOverlap.of(each, names).rank());
	}

	private static List<Class<?>> best(List<Class<?>> candidates, ToIntFunction<Class<?>> rank) {
		if (candidates.size() <= 1) {
			return candidates;
		}
		int highest = candidates.stream().mapToInt(rank).max().orElseThrow();
		return candidates.stream().filter((each) -> rank.applyAsInt(each) == highest).toList();
	}

	/** What a chemical was. */
	enum Form {

		TEXT, MAP, CHEMICAL, OBJECT,

		/** It came with no shape. */
		UNKNOWN

	}

}
