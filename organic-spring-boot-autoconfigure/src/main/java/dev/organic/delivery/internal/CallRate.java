package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.boot.convert.DurationStyle;

/**
 * How many calls may start in a period.
 *
 * @param text as the user wrote it
 */
public record CallRate(int calls, Duration period, String text) {

	/** The moments of a period's starts are kept in memory. */
	public static final int MAX_CALLS = 1_000_000;

	private static final Duration MAX_PERIOD = Duration.ofDays(366);

	private static final Pattern FORM = Pattern.compile("(\\d{1,9}) */ *(\\d{0,9}) *(ms|s|m|h|d)");

	/** Reads {@code 10/s} or {@code 3/10m}, and throws for anything else. */
	public static CallRate parse(String text) {
		Matcher parts = FORM.matcher(text.toLowerCase(Locale.ROOT));
		if (parts.matches()) {
			int calls = Integer.parseInt(parts.group(1));
			Duration period = DurationStyle.SIMPLE
				.parse((parts.group(2).isEmpty() ? "1" : parts.group(2)) + parts.group(3));
			if (calls > 0 && calls <= MAX_CALLS && !period.isZero() && period.compareTo(MAX_PERIOD) <= 0) {
				return new CallRate(calls, period, text);
			}
		}
		throw new IllegalArgumentException("Not a rate: " + text);
	}

}
