package dev.organic.reaction.internal.check;

import java.util.Arrays;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.internal.field.PlainValues;

/**
 * One sort of value that a field can hold, as patterns see it. A field has a list of
 * them, which {@link Kinds} makes.
 */
sealed interface Kind {

	Kind MISSING = new Constants(Void.class, List.of(PlainValues.MISSING));

	Kind NULL = new Constants(Void.class, Arrays.asList((@Nullable Object) null));

	/** The class that a message names. {@code Object} stands for one that is unknown. */
	Class<?> type();

	/** So few values that each can be tried. */
	record Constants(Class<?> type, List<@Nullable Object> values) implements Kind {
	}

	/** Text, or a value that is matched by its text, such as a UUID or a time. */
	record Text(Class<?> type) implements Kind {
	}

	/** Any text but a slip in the name of one of an enum's constants. */
	record NameLike(Class<?> type) implements Kind {
	}

	record Numbers(Class<?> type) implements Kind {
	}

	/** The length of a list. */
	record Length() implements Kind {
		@Override
		public Class<?> type() {
			return Integer.class;
		}
	}

	/** A collection or an array. */
	record Sequence(Class<?> type, ResolvableType element, Certainty certainty) implements Kind {
	}

	/** A map, or an object of an unknown class. */
	record Entries(Class<?> type, Class<?> key, ResolvableType value, Certainty certainty) implements Kind {
	}

	/** A record or a bean. */
	record Fields(ResolvableType declared, Certainty certainty) implements Kind {
		@Override
		public Class<?> type() {
			return declared.toClass();
		}
	}

	/** How much a class says about the values that stand in its place. */
	enum Certainty {

		/** They are of that very class. */
		EXACT,

		/** They may have further fields, as those of a subclass do. */
		SUBTYPE,

		/** They are only converted to it, so it just hints at what their names are. */
		VIEW

	}

}
