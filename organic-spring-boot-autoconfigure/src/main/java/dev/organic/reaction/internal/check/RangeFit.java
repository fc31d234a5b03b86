package dev.organic.reaction.internal.check;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.Condition.Bound;

/** Finds limits between which a {@link Kind} has no value. */
final class RangeFit {

	/** Further limits are not compared, since each is set against each. */
	private static final int MAX_BOUNDS = 32;

	/** A number with a larger exponent is not rounded, which could take any time. */
	private static final int MAX_SCALE = 1000;

	private static final Map<Class<?>, Long> LARGEST = Map.of(Byte.class, (long) Byte.MAX_VALUE, Short.class,
			(long) Short.MAX_VALUE, Integer.class, (long) Integer.MAX_VALUE, Long.class, Long.MAX_VALUE);

	private RangeFit() {
	}

	/** Whether a kind of numbers has this one. */
	static boolean holds(Kind kind, Number key) {
		boolean whole = key instanceof Long || (key instanceof BigDecimal decimal && decimal.scale() <= 0);
		return (whole || !isWhole(kind)) && endsOf(kind).stream().allMatch((end) -> end.test(key, false));
	}

	static @Nullable Fault of(List<Bound> written, Kind kind, String path) {
		List<Bound> bounds = new ArrayList<>(written.isEmpty() ? List.of() : endsOf(kind));
		List<Object> limits = new ArrayList<>();
		written.stream().limit(MAX_BOUNDS).map((bound) -> isWhole(kind) ? rounded(bound) : bound).forEach(bounds::add);
		for (Bound bound : bounds) {
			Object limit = limitOf(bound, kind.type());
			if (limit == null) {
				return new Fault(Fault.Cause.KIND,
						Kinds.describe(kind, path) + ", and " + ValueFit.spell(bound) + " has no such time",
						adviceOnTime(kind.type()));
			}
			limits.add(limit);
		}
		for (Bound bound : bounds) {
			for (int i = 0; i < bounds.size(); i++) {
				if (bound.lower() != bounds.get(i).lower() && !bound.test(limits.get(i), false)) {
					return empty(written, kind, path);
				}
			}
		}
		return null;
	}

	private static Fault empty(List<Bound> written, Kind kind, String path) {
		String value = (kind instanceof Kind.Length) ? "length" : isWhole(kind) ? kind.type().getSimpleName() : "value";
		return new Fault(Fault.Cause.VALUE,
				"the range " + ValueFit.spell(new Condition.All(List.copyOf(written))) + " of '" + path
						+ "' is empty: no " + value + " lies in it",
				"Correct the limits. For what lies outside a range, use $or.");
	}

	/** Returns a limit as a value of a class, or null if it is none. */
	private static @Nullable Object limitOf(Bound bound, Class<?> type) {
		if (!(bound.limit() instanceof String text) || !isTime(type)) {
			return bound.limit();
		}
		return Coercion.fromText((type == Instant.class || type == OffsetDateTime.class) ? ZonedDateTime.class : type,
				text);
	}

	static boolean isTime(Class<?> type) {
		return Temporal.class.isAssignableFrom(type) || type == Duration.class;
	}

	static String adviceOnTime(Class<?> time) {
		return Stream
			.of("2027-01-31T18:00:00Z", "2027-01-31T18:00:00", "2027-01-31", "18:00:00", "18:00:00Z", "PT30M",
					"2027-01")
			.filter((example) -> Coercion.fromText(time, example) != null)
			.findFirst()
			.map((example) -> "Write it in ISO form, as in " + example + ".")
			.orElse("Write it in quotes, as in '2027'.");
	}

	private static boolean isWhole(Kind kind) {
		return LARGEST.containsKey(kind.type()) || kind.type() == BigInteger.class;
	}

	private static List<Bound> endsOf(Kind kind) {
		Long largest = LARGEST.get(kind.type());
		return (largest == null) ? List.of()
				: List.of(new Bound(true, true, (kind instanceof Kind.Length) ? 0L : -largest - 1),
						new Bound(false, true, largest));
	}

	/** Moves a limit to the first whole number that passes it. */
	private static Bound rounded(Bound bound) {
		BigDecimal limit = (bound.limit() instanceof Long whole) ? BigDecimal.valueOf(whole)
				: (bound.limit() instanceof BigDecimal decimal && Math.abs((long) decimal.scale()) <= MAX_SCALE)
						? decimal : null;
		if (limit == null) {
			return bound;
		}
		BigDecimal whole = limit.setScale(0, bound.lower() ? RoundingMode.CEILING : RoundingMode.FLOOR);
		boolean passes = bound.inclusive() || whole.compareTo(limit) != 0;
		return new Bound(bound.lower(), true, passes ? whole : whole.add(BigDecimal.valueOf(bound.lower() ? 1 : -1)));
	}

}
