package dev.organic.chemical.internal.field;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

import org.jspecify.annotations.Nullable;

/**
 * When two values are the same. Every plain value has a <em>key</em>: a {@code String},
 * {@code Boolean}, {@code Long}, {@code BigDecimal}, non-finite {@code Double} or
 * {@link #NULL}. Values match when their keys are equal, so keys serve the indexes too. A
 * key's {@code equals} and {@code hashCode} run no code of the user's.
 */
public final class PlainValues {

	/** What reading an absent field gives. */
	public static final Object MISSING = Marker.MISSING;

	/** The key of null. */
	public static final Object NULL = Marker.NULL;

	private static final BigDecimal MIN_LONG = BigDecimal.valueOf(Long.MIN_VALUE);

	private static final BigDecimal MAX_LONG = BigDecimal.valueOf(Long.MAX_VALUE);

	private PlainValues() {
	}

	/** Returns a plain value's key; null for a missing field, a list or an object. */
	public static @Nullable Object key(@Nullable Object value) {
		if (value instanceof String || value instanceof Long || value instanceof Boolean) {
			return value;
		}
		if (value == null) {
			return NULL;
		}
		return (value instanceof Number number) ? numberKey(number) : textKey(value);
	}

	private static @Nullable String textKey(Object value) {
		if (value instanceof Enum<?> constant) {
			return (constant instanceof Marker) ? null : constant.name();
		}
		boolean text = value instanceof UUID || value instanceof Character || value instanceof URI
				|| value instanceof Locale || value instanceof Currency || value instanceof CharSequence
				|| value.getClass().getPackageName().equals("java.time");
		return text ? value.toString() : null;
	}

	/** Whether the instances of a class have text for a key. */
	public static boolean isText(Class<?> type) {
		return Enum.class.isAssignableFrom(type) || CharSequence.class.isAssignableFrom(type)
				|| List.of(UUID.class, Character.class, URI.class, Locale.class, Currency.class).contains(type)
				|| (!type.isArray() && type.getPackageName().equals("java.time"));
	}

	private static Object numberKey(Number number) {
		if (number instanceof Integer || number instanceof Short || number instanceof Byte
				|| number instanceof AtomicInteger || number instanceof AtomicLong || number instanceof LongAdder) {
			return number.longValue();
		}
		if (number instanceof BigDecimal decimal) {
			return decimalKey(decimal);
		}
		if (number instanceof BigInteger integer) {
			return decimalKey(new BigDecimal(integer));
		}
		double value = number.doubleValue();
		if (!Double.isFinite(value)) {
			return value;
		}
		if (value == Math.rint(value) && value >= -0x1p63 && value < 0x1p63) {
			return (long) value;
		}
		// The double 0.1 means the decimal 0.1, as it does in JSON, not its binary
		// neighbour.
		return decimalKey((number instanceof Float) ? new BigDecimal(number.toString()) : BigDecimal.valueOf(value));
	}

	private static Object decimalKey(BigDecimal decimal) {
		BigDecimal stripped = decimal.stripTrailingZeros();
		boolean whole = stripped.scale() <= 0 && stripped.compareTo(MIN_LONG) >= 0 && stripped.compareTo(MAX_LONG) <= 0;
		return whole ? (Object) stripped.longValue() : stripped;
	}

	/** Compares two number keys exactly. Neither may be NaN. */
	public static int compare(Number left, Number right) {
		if (left instanceof Long a && right instanceof Long b) {
			return Long.compare(a, b);
		}
		if (left instanceof Double || right instanceof Double) {
			// An infinity lies beyond every decimal, even one too large for a double.
			return Double.compare((left instanceof Double a) ? a : 0, (right instanceof Double b) ? b : 0);
		}
		return decimal(left).compareTo(decimal(right));
	}

	static BigDecimal decimal(Number key) {
		return (key instanceof BigDecimal decimal) ? decimal : BigDecimal.valueOf(key.longValue());
	}

	/** Looks through an {@code Optional}: an empty one is null. */
	public static @Nullable Object present(@Nullable Object value) {
		return (value instanceof Optional<?> optional) ? optional.orElse(null) : value;
	}

	/** Returns the elements of a collection or an array, and null for anything else. */
	public static @Nullable List<?> elements(@Nullable Object value) {
		if (value instanceof List<?> list) {
			return list;
		}
		if (value instanceof Collection<?> collection) {
			return new ArrayList<>(collection);
		}
		if (value == null || !value.getClass().isArray()) {
			return null;
		}
		return new AbstractList<@Nullable Object>() {
			@Override
			public @Nullable Object get(int index) {
				return Array.get(value, index);
			}

			@Override
			public int size() {
				return Array.getLength(value);
			}
		};
	}

	/** As {@link #elements}, without a copy, for a caller that needs no positions. */
	public static @Nullable Collection<?> collection(@Nullable Object value) {
		return (value instanceof Collection<?> collection) ? collection : elements(value);
	}

	private enum Marker {

		MISSING, NULL;

		@Override
		public String toString() {
			return name().toLowerCase(Locale.ROOT);
		}

	}

}
