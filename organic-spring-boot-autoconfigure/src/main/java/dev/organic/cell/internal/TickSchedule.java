package dev.organic.cell.internal;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.scheduling.support.CronExpression;
import org.springframework.util.StringUtils;

/** When a timer ticks. */
public sealed interface TickSchedule {

	/**
	 * Returns the moment of the tick after one that ended at a moment, or null for never.
	 */
	@Nullable Instant after(Instant last);

	/** After a pause. */
	record Every(Duration pause) implements TickSchedule {

		@Override
		public Instant after(Instant last) {
			return last.plus(pause);
		}

	}

	/**
	 * By a cron expression. One that names hours goes by the clock on the wall: a time
	 * that summer time repeats counts the first time, and one that it skips counts as the
	 * moment of the change. One for every hour goes on as time passes.
	 */
	record Cron(CronExpression expression, boolean everyHour, ZoneId zone) implements TickSchedule {

		public static Cron parse(String text, ZoneId zone) {
			CronExpression expression = CronExpression.parse(text);
			String[] fields = StringUtils.tokenizeToStringArray(text, " ");
			return new Cron(expression,
					(fields.length == 1) ? fields[0].equalsIgnoreCase("@hourly") : coversTheDay(fields[2]), zone);
		}

		private static boolean coversTheDay(String hours) {
			CronExpression onTheHour = CronExpression.parse("0 0 " + hours + " * * *");
			return IntStream.range(0, 24)
				.mapToObj((hour) -> LocalDateTime.of(2000, 1, 1, hour, 0))
				.allMatch((time) -> time.equals(onTheHour.next(time.minusSeconds(1))));
		}

		@Override
		public @Nullable Instant after(Instant last) {
			if (everyHour) {
				ZonedDateTime next = expression.next(last.atZone(zone));
				return (next != null) ? next.toInstant() : null;
			}
			for (LocalDateTime time = expression
				.next(LocalDateTime.ofInstant(last, zone)); time != null; time = expression.next(time)) {
				ZoneOffsetTransition change = zone.getRules().getTransition(time);
				Instant moment = (change != null && change.isGap()) ? change.getInstant()
						: time.atZone(zone).toInstant();
				if (moment.isAfter(last)) {
					return moment;
				}
			}
			return null;
		}

	}

}
