package dev.organic.chemical.internal.pattern;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Coercion;

/** Compares {@code java.time} values with the text of a pattern. */
final class TimeComparison {

	private static final List<Class<?>> CLOCK_TIMES = List.of(Instant.class, OffsetDateTime.class, ZonedDateTime.class,
			LocalDateTime.class, LocalTime.class, OffsetTime.class);

	private static final Pattern HAS_SECONDS = Pattern.compile("(\\d{4}-\\d\\d-\\d\\dT)?\\d\\d:\\d\\d:\\d\\d.*");

	private TimeComparison() {
	}

	/**
	 * Returns the other keys that a time with this text can have. JSON spells ten o'clock
	 * {@code 10:00:00}, and {@code LocalTime} spells it {@code 10:00}.
	 */
	static List<Object> otherSpellings(String text) {
		if (text.length() < 8 || !Character.isDigit(text.charAt(0)) || !HAS_SECONDS.matcher(text).matches()) {
			return List.of();
		}
		return CLOCK_TIMES.stream()
			.map((type) -> Coercion.fromText(type, text))
			.filter(Objects::nonNull)
			.<Object>map(Object::toString)
			.filter((spelling) -> !spelling.equals(text))
			.distinct()
			.toList();
	}

	static boolean isTime(@Nullable Object value) {
		return value instanceof Temporal || value instanceof Duration;
	}

	/**
	 * Orders a time against text by the clock, or returns null if the text is no such
	 * time.
	 */
	@SuppressWarnings("unchecked")
	static @Nullable Integer compare(Object time, String text) {
		if (time instanceof Instant || time instanceof OffsetDateTime || time instanceof ZonedDateTime) {
			return (Coercion.fromText(ZonedDateTime.class, text) instanceof ZonedDateTime bound)
					? Instant.from((Temporal) time).compareTo(bound.toInstant()) : null;
		}
		Object bound = Coercion.fromText(time.getClass(), text);
		return (bound != null && time instanceof Comparable<?>) ? ((Comparable<Object>) time).compareTo(bound) : null;
	}

}
