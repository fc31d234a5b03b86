package dev.organic.delivery.internal.json;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.sql.Timestamp;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.databind.JsonNode;

import org.springframework.util.ClassUtils;

/**
 * One of the closed list of classes that a {@link Shape} may name. Tables and topics hold
 * the labels, so those must never change.
 *
 * @param parser reads the class's own text. With one, a value is whole whatever the
 * application's mapper makes of it; without, the mapper reads it.
 * @param printer writes that text
 */
record ValueType(String label, Class<?> type, @Nullable Function<String, Object> parser,
		Function<Object, String> printer) {

	private static final DateTimeFormatter YEAR_MONTH = DateTimeFormatter.ofPattern("uuuu-MM", Locale.ROOT);

	private static final List<ValueType> ALL = Stream.of(Stream
		.<Class<?>>of(String.class, Boolean.class, Character.class, Byte.class, Short.class, Integer.class, Long.class,
				Float.class, Double.class, BigInteger.class, UUID.class, URI.class, Locale.class, Currency.class,
				OptionalInt.class, OptionalLong.class, OptionalDouble.class, boolean[].class, char[].class,
				byte[].class, short[].class, int[].class, long[].class, float[].class, double[].class, JsonNode.class)
		.map((type) -> new ValueType(type.getSimpleName(), type, null, Object::toString)), withText(),
			ClassUtils.isPresent("java.sql.Timestamp", null) ? SqlTimes.all() : Stream.<ValueType>empty())
		.flatMap(Function.identity())
		.toList();

	private static final Map<Class<?>, ValueType> BY_CLASS = ALL.stream()
		.collect(Collectors.toMap(ValueType::type, Function.identity()));

	private static final Map<String, ValueType> BY_LABEL = ALL.stream()
		.collect(Collectors.toMap(ValueType::label, Function.identity()));

	private static Stream<ValueType> withText() {
		return Stream.of(text(BigDecimal.class, ValueType::decimal), text(Instant.class, Instant::parse),
				text(LocalDate.class, LocalDate::parse), text(LocalTime.class, LocalTime::parse),
				text(LocalDateTime.class, LocalDateTime::parse), text(OffsetDateTime.class, OffsetDateTime::parse),
				text(OffsetTime.class, OffsetTime::parse), text(ZonedDateTime.class, ZonedDateTime::parse),
				text(Duration.class, Duration::parse), text(Period.class, Period::parse),
				text(Year.class, (text) -> Year.of(Integer.parseInt(text))), text(MonthDay.class, MonthDay::parse),
				text(ZoneId.class, ZoneId::of), text(ZoneOffset.class, ZoneOffset::of),
				text(DayOfWeek.class, DayOfWeek::valueOf), text(Month.class, ValueType::month),
				new ValueType("YearMonth", YearMonth.class, YearMonth::parse,
						(value) -> YEAR_MONTH.format((YearMonth) value)),
				millis("Date", Date.class, Date::new));
	}

	private static ValueType text(Class<?> type, Function<String, Object> parser) {
		return new ValueType(type.getSimpleName(), type, parser, Object::toString);
	}

	@SuppressWarnings("JavaUtilDate")
	private static ValueType millis(String label, Class<?> type, LongFunction<Object> maker) {
		return new ValueType(label, type, (text) -> maker.apply(Instant.parse(text).toEpochMilli()),
				(value) -> Instant.ofEpochMilli(((Date) value).getTime()).toString());
	}

	/** Jackson's limit on the length of a number holds for one in quotes too. */
	private static BigDecimal decimal(String text) {
		StreamReadConstraints.defaults().validateFPLength(text.length());
		return new BigDecimal(text);
	}

	private static Month month(String text) {
		return (text.length() <= 2) ? Month.of(Integer.parseInt(text)) : Month.valueOf(text);
	}

	static @Nullable ValueType of(Class<?> type) {
		ValueType exact = BY_CLASS.get(type);
		return (exact != null) ? exact : ZoneId.class.isAssignableFrom(type) ? BY_CLASS.get(ZoneId.class)
				: JsonNode.class.isAssignableFrom(type) ? BY_CLASS.get(JsonNode.class) : null;
	}

	static @Nullable ValueType labelled(String label) {
		return BY_LABEL.get(label);
	}

	/** Returns null unless the JSON is this class's own text. */
	@Nullable Object parse(@Nullable Object json) {
		if (type == BigDecimal.class && json instanceof BigDecimal) {
			return json;
		}
		try {
			return (parser != null && (json instanceof String || json instanceof Number))
					? parser.apply(json.toString()) : null;
		}
		catch (DateTimeException | IllegalArgumentException | ArithmeticException | JacksonException ex) {
			return null;
		}
	}

	/** Loaded only where the runtime has that module. */
	private static final class SqlTimes {

		static Stream<ValueType> all() {
			return Stream.of(millis("SqlDate", java.sql.Date.class, java.sql.Date::new),
					millis("SqlTime", java.sql.Time.class, java.sql.Time::new),
					new ValueType("Timestamp", Timestamp.class, (text) -> Timestamp.from(Instant.parse(text)),
							(value) -> ((Timestamp) value).toInstant().toString()));
		}

	}

}
