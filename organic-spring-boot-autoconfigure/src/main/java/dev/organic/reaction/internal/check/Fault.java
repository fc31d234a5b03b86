package dev.organic.reaction.internal.check;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

/**
 * Why a condition cannot hold.
 *
 * @param reason a clause, such as "OrderPlaced has no field 'regoin'"
 * @param advice whole sentences
 * @param depth how many fields were found on the way to it
 * @param lacks the missing fields that stood in the way, though they may not be the
 * reason that is told
 */
record Fault(Cause cause, String reason, String advice, int depth, Set<Lack> lacks) {

	Fault(Cause cause, String reason, String advice) {
		this(cause, reason, advice, 0, Set.of());
	}

	Fault deeper() {
		return new Fault(cause, reason, advice, depth + 1, lacks);
	}

	/** Of a sealed type's cases, the one that led furthest is likely the one meant. */
	private boolean tellsMoreThan(Fault other) {
		boolean real = cause.compareTo(Cause.TYPE) > 0 && other.cause.compareTo(Cause.TYPE) > 0;
		return (real && depth != other.depth) ? depth > other.depth : cause.compareTo(other.cause) > 0;
	}

	/** Returns null if one of the ways works, and else the most telling fault. */
	static <T> @Nullable Fault ofAll(List<T> ways, Function<T, @Nullable Fault> attempt) {
		Fault best = null;
		Set<Lack> lacks = new HashSet<>();
		for (T way : ways) {
			Fault fault = attempt.apply(way);
			if (fault == null) {
				return null;
			}
			lacks.addAll(fault.lacks());
			best = (best == null || fault.tellsMoreThan(best)) ? fault : best;
		}
		return (best != null) ? new Fault(best.cause(), best.reason(), best.advice(), best.depth(), lacks) : null;
	}

	/**
	 * A field that a class does not have.
	 *
	 * @param open whether a subclass may stand in its place
	 */
	record Lack(Class<?> type, String field, boolean open) {
	}

	/** From the least telling to the most. */
	enum Cause {

		/** The value is null or missing, as nearly any may be. */
		ABSENT,

		/** The chemical has another type than the pattern asks for. */
		TYPE,

		/** The value is of another kind, such as text where a number is wanted. */
		KIND,

		/** The class has no such field. */
		FIELD,

		/** The class has no such field, but one that is spelled nearly so. */
		SPELLING,

		/** No value of the right kind passes. */
		VALUE

	}

}
