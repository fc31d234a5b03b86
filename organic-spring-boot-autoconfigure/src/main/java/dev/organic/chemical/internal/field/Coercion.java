package dev.organic.chemical.internal.field;

import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

/**
 * The conversions that {@code Chemical.get(path, Class)} makes: those that lose nothing.
 */
public final class Coercion {

	private static final Map<Class<?>, Function<String, Object>> FROM_TEXT = Map.ofEntries(
			Map.entry(String.class, (text) -> text), Map.entry(UUID.class, UUID::fromString),
			Map.entry(Instant.class, Instant::parse), Map.entry(LocalDate.class, LocalDate::parse),
			Map.entry(LocalTime.class, LocalTime::parse), Map.entry(LocalDateTime.class, LocalDateTime::parse),
			Map.entry(OffsetDateTime.class, OffsetDateTime::parse), Map.entry(OffsetTime.class, OffsetTime::parse),
			Map.entry(ZonedDateTime.class, ZonedDateTime::parse), Map.entry(Duration.class, Duration::parse),
			Map.entry(Period.class, Period::parse), Map.entry(Year.class, Year::parse),
			Map.entry(YearMonth.class, YearMonth::parse), Map.entry(MonthDay.class, MonthDay::parse));

	private static final Map<Class<?>, Function<BigDecimal, Object>> FROM_NUMBER = Map.of(Byte.class,
			BigDecimal::byteValueExact, Short.class, BigDecimal::shortValueExact, Integer.class,
			BigDecimal::intValueExact, Long.class, BigDecimal::longValueExact, Float.class, BigDecimal::floatValue,
			Double.class, BigDecimal::doubleValue, BigInteger.class, BigDecimal::toBigIntegerExact, BigDecimal.class,
			(number) -> number);

	private Coercion() {
	}

	/** Returns the value as the class, or null if it is of another kind. */
	@SuppressWarnings("unchecked")
	public static <T> @Nullable T to(Class<T> type, Object value) {
		Class<?> boxed = type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
		if (boxed.isInstance(value)) {
			return (T) value;
		}
		Object key = PlainValues.key(value);
		if (key instanceof String text) {
			return (T) fromText(boxed, text);
		}
		return (key instanceof Number number && !(key instanceof Double)) ? (T) fromNumber(boxed, number) : null;
	}

	/** Whether {@link #fromText} can tell the text of a class from other text. */
	public static boolean readsText(Class<?> type) {
		return FROM_TEXT.containsKey(type);
	}

	public static @Nullable Object fromText(Class<?> type, String text) {
		if (type.isEnum()) {
			return Arrays.stream(type.getEnumConstants())
				.filter((constant) -> text.equals(PlainValues.key(constant)))
				.findFirst()
				.orElse(null);
		}
		Function<String, Object> parser = FROM_TEXT.get(type);
		try {
			return (parser != null) ? parser.apply(text) : null;
		}
		catch (DateTimeException | IllegalArgumentException ex) {
			return null;
		}
	}

	private static @Nullable Object fromNumber(Class<?> type, Number key) {
		Function<BigDecimal, Object> converter = FROM_NUMBER.get(type);
		try {
			Object converted = (converter != null) ? converter.apply(PlainValues.decimal(key)) : null;
			return (converted != null && key.equals(PlainValues.key(converted))) ? converted : null;
		}
		catch (ArithmeticException ex) {
			return null;
		}
	}

}
