package dev.organic.delivery.internal.wait;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.format.annotation.DurationFormat;
import org.springframework.format.datetime.standard.DurationFormatterUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * How long a reaction's calls wait, and what ends the wait early.
 *
 * @param delay counts from the emit, or from the moment in {@code at}
 * @param replaces whether a newer call of the key takes the place of those that wait
 * @param cap how long replacing may put a call off
 * @param unless the patterns that cancel
 */
public record WaitRule(Duration delay, @Nullable FieldPath at, boolean replaces, @Nullable Duration cap,
		List<ChemicalPattern> unless) implements ReactionInfo.Wait {

	/**
	 * Later moments become this one, the last second of 9999, which every database holds.
	 */
	public static final long LAST_MILLIS = 253_402_300_799_000L;

	/**
	 * How long a cancel is kept for a wait that was emitted earlier and commits later.
	 */
	public static final int CANCEL_MINUTES = 10;

	/** A join's part need not have a moment, but one that it has must be of use. */
	@Override
	public void check(Object chemical, boolean isPart) {
		if (at != null) {
			var unused = momentIn(chemical, at, !isPart);
		}
	}

	@Override
	public String inWords() {
		String time = DurationFormatterUtils.print(delay.abs(), DurationFormat.Style.COMPOSITE);
		String wait = (at != null) ? "until "
				+ (delay.isZero() ? "" : time + (delay.isNegative() ? " before " : " after ")) + "the moment in " + at
				: time + (replaces ? " after the newest chemical of its key" : "");
		return unless.isEmpty() ? wait
				: unless.stream()
					.map(Object::toString)
					.collect(Collectors.joining(" or ", wait + ", unless ", " comes first"));
	}

	/** Whether a later chemical can make a wait void, so that their order matters. */
	public boolean isRevocable() {
		return replaces || !unless.isEmpty();
	}

	/**
	 * Returns when a call is due, in epoch milliseconds and not before its emit.
	 * @param chemicals the one that it gets, or a join's parts
	 */
	public long dueAt(Emission emission, List<?> chemicals) {
		long from = emission.millis();
		if (at == null) {
			return Math.min(plus(from, 0, delay), capAt(emission));
		}
		for (Object chemical : chemicals) {
			Instant moment = momentIn(chemical, at, chemicals.size() == 1);
			if (moment != null) {
				return Math.max(from - 1, plus(clamp(moment.getEpochSecond()) * 1000, moment.getNano(), delay));
			}
		}
		throw new IllegalArgumentException("No part of the join has a moment in '" + at + "' to wait for.");
	}

	/** Returns the moment beyond which no newer call may put this one off. */
	public long capAt(Emission emission) {
		return (cap != null) ? plus(emission.millis(), 0, cap) : LAST_MILLIS;
	}

	/** Rounds up, so that nothing is early. */
	private static long plus(long millis, int nanos, Duration time) {
		return Math.min(LAST_MILLIS,
				millis + clamp(time.getSeconds()) * 1000 + ((long) nanos + time.getNano() + 999_999) / 1_000_000);
	}

	private static long clamp(long seconds) {
		return Math.max(-LAST_MILLIS, Math.min(seconds, LAST_MILLIS));
	}

	private static @Nullable Instant momentIn(Object chemical, FieldPath at, boolean required) {
		Object value = PlainValues.present(at.read(chemical, true));
		if (value == null || value == PlainValues.MISSING) {
			if (required) {
				throw refusal(chemical, at, (value == null) ? "that field is null" : "it has no such field");
			}
			return null;
		}
		if (value instanceof Instant moment) {
			return moment;
		}
		if (value instanceof TemporalAccessor time && time.isSupported(ChronoField.INSTANT_SECONDS)) {
			return Instant.from(time);
		}
		if (value instanceof CharSequence text) {
			try {
				return ZonedDateTime.parse(text.toString().strip()).toInstant();
			}
			catch (DateTimeException ex) {
				throw refusal(chemical, at, text.toString().strip().matches("\\d{4}-\\d\\d-\\d\\d([Tt ][\\d:.]+)?")
						? "that time has no zone" : "that text is no ISO time");
			}
		}
		throw refusal(chemical, at,
				(value instanceof LocalDateTime || value instanceof LocalDate || value instanceof LocalTime)
						? "that time has no zone" : "that field holds a " + value.getClass().getSimpleName());
	}

	private static IllegalArgumentException refusal(Object chemical, FieldPath at, String fault) {
		return new IllegalArgumentException(
				"Chemical %s cannot wait for '%s': %s. Give it an Instant, an OffsetDateTime, a ZonedDateTime, or text such as 2027-01-31T18:00:00Z."
					.formatted(Failures.quoteType(chemical), at, fault));
	}

}
