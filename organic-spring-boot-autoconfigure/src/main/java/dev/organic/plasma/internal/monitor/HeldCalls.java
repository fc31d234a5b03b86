package dev.organic.plasma.internal.monitor;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;

/** The calls of one reaction that wait for their time, or for the rest of a join. */
public interface HeldCalls {

	long count();

	/** The field by which a join in memory pairs its parts, if any. */
	default @Nullable FieldPath key() {
		return null;
	}

	/** Lists some, those whose time ends first before the others. */
	List<Held> list(int offset, int limit);

	/**
	 * One of them.
	 *
	 * @param key as it is spelled for people
	 * @param chemicals what it has
	 * @param missing the positions of the parts that a join lacks
	 * @param until when a wait is due or a join runs out, in epoch milliseconds, or the
	 * highest number
	 */
	record Held(@Nullable String key, List<?> chemicals, List<Integer> missing, long until) {

		/** Describes a join that has some of a number of parts, by their positions. */
		public static Held ofJoin(@Nullable String key, Map<Integer, Object> parts, int size, long until) {
			return new Held(key, List.copyOf(parts.values()),
					IntStream.range(0, size).filter((part) -> !parts.containsKey(part)).boxed().toList(), until);
		}

	}

}
