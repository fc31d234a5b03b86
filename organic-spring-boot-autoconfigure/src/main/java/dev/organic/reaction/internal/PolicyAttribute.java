package dev.organic.reaction.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.CallRate;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;

/** The attributes of a {@link DeliveryPolicy}, and how each value is read. */
enum PolicyAttribute {

	ATTEMPTS("attempts", "Set it to 1 or more.", (text) -> number(text, Integer.MAX_VALUE)),

	BACKOFF("backoff", "Write a duration of 1ms or more, as in 500ms or 2s.", PolicyAttribute::duration),

	MAX_BACKOFF("maxBackoff", "Write a duration of 1ms or more, as in 30s or 5m.", PolicyAttribute::duration),

	NO_RETRY_FOR("noRetryFor", "List the full names of exception classes.", PolicyAttribute::exceptions),

	TIMEOUT("timeout", "Write a duration of 1ms or more, as in 500ms or 20s.", PolicyAttribute::duration),

	CONCURRENCY("concurrency", "Set it to 1 or more.", (text) -> number(text, Integer.MAX_VALUE)),

	RATE("rate", "Write up to " + CallRate.MAX_CALLS + " calls and a period, as in 10/s, 500/m or 3/10m.",
			CallRate::parse),

	LANE("lane", "Give the lane a name.", (text) -> text),

	BATCH("batch", "Set it to between 1 and " + CallPolicy.MAX_BATCH + ".",
			(text) -> number(text, CallPolicy.MAX_BATCH));

	private final String label;

	private final String cure;

	@SuppressWarnings("ImmutableEnumChecker")
	private final Function<String, Object> reader;

	PolicyAttribute(String label, String cure, Function<String, Object> reader) {
		this.label = label;
		this.cure = cure;
		this.reader = reader;
	}

	String label() {
		return label;
	}

	/**
	 * Reads a value, or stops start-up.
	 * @param source what has the value, as the subject of a sentence
	 */
	Object read(String text, String source) {
		try {
			return reader.apply(text);
		}
		catch (IllegalArgumentException | ArithmeticException ex) {
			throw new WiringException(source + " is \"" + Notation.oneLine(text) + "\", which cannot be used.", cure,
					ex);
		}
	}

	/** Tells why it would have no effect on a reaction, or returns null. */
	@Nullable String misfit(DeliveryAttributes reaction) {
		if (reaction.delivery() != Delivery.DURABLE && (this == BATCH || reaction.delivery() != Delivery.ASYNC)) {
			return "is " + reaction.delivery() + " and not " + ((this == BATCH) ? "DURABLE" : "ASYNC or DURABLE");
		}
		return (this == LANE && reaction.key() == null) ? "has no key" : null;
	}

	private static Integer number(String text, int most) {
		int number = Integer.parseInt(text);
		Assert.isTrue(number >= 1 && number <= most, "Out of range");
		return number;
	}

	private static Duration duration(String text) {
		Duration duration = DurationStyle.detectAndParse(text);
		Assert.isTrue(duration.toMillis() >= 1, "Too short");
		return duration;
	}

	private static List<Class<?>> exceptions(String text) {
		List<Class<?>> types = new ArrayList<>();
		for (String name : StringUtils.tokenizeToStringArray(text, ",")) {
			types.add(ClassUtils.resolveClassName(name, null));
			Assert.isAssignable(Throwable.class, types.get(types.size() - 1));
		}
		return List.copyOf(types);
	}

}
