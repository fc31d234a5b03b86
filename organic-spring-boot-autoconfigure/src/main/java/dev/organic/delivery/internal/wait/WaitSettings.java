package dev.organic.delivery.internal.wait;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationStyle;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.WiringException;

/**
 * What a reaction method or a gene says about waiting, as it was written. What is not set
 * is empty.
 *
 * @param owner who says it, as the subject of a sentence
 */
public record WaitSettings(String owner, String after, String at, String debounce, List<ChemicalPattern> unless) {

	/** Whether any of them is set. */
	public boolean isSet() {
		return !(after.isEmpty() && at.isEmpty() && debounce.isEmpty() && unless.isEmpty());
	}

	/** The name of one that is set, for a message. */
	public String first() {
		return !after.isEmpty() ? "'after'" : !at.isEmpty() ? "'at'" : !debounce.isEmpty() ? "'debounce'" : "'unless'";
	}

	/** Checks them against each other and the rest of the reaction. */
	public WaitRule toRule(boolean keyed, boolean join, @Nullable Duration within) {
		if (after.isEmpty() && at.isEmpty() && debounce.isEmpty()) {
			throw new WiringException(owner + " has 'unless' and does not wait, so there is nothing to cancel.",
					"Add 'after', 'at' or 'debounce', or remove 'unless'.");
		}
		if (!debounce.isEmpty() && !(after.isEmpty() && at.isEmpty())) {
			throw new WiringException(owner + " has both 'debounce' and " + first() + ", and can wait for only one.",
					"Remove one of the two.");
		}
		if (!keyed && (join || !debounce.isEmpty() || !unless.isEmpty())) {
			throw new WiringException(
					owner + (join ? " has several patterns and a wait"
							: !unless.isEmpty() ? " has 'unless'" : " has 'debounce'")
							+ ", and no key that says which chemicals belong together.",
					"Name the field that they share as its key, such as orderId.");
		}
		if (!debounce.isEmpty()) {
			return new WaitRule(positive(owner, "debounce", debounce), null, true, within, unless);
		}
		Duration delay = after.isEmpty() ? Duration.ZERO : duration(owner, "after", after, "duration");
		if (delay.isNegative() && at.isEmpty()) {
			throw new WiringException(owner + " has a negative 'after', and a call cannot run before its emit.",
					"Name the field to count back from in 'at', or remove the minus.");
		}
		return new WaitRule(delay, at.isEmpty() ? null : FieldPath.of(at), false, null, unless);
	}

	/** Reads a duration in one of Boot's forms, and refuses zero and less. */
	public static Duration positive(String owner, String name, String text) {
		Duration duration = duration(owner, name, text, "positive duration");
		if (duration.isNegative() || duration.isZero()) {
			throw refusal(owner, name, text, "positive duration", null);
		}
		return duration;
	}

	private static Duration duration(String owner, String name, String text, String wanted) {
		try {
			return DurationStyle.detectAndParse(text);
		}
		catch (IllegalArgumentException ex) {
			throw refusal(owner, name, text, wanted, ex);
		}
	}

	private static WiringException refusal(String owner, String name, String text, String wanted,
			@Nullable Throwable cause) {
		WiringException refusal = new WiringException(
				"%s has %s = \"%s\", which is no %s.".formatted(owner, name, Notation.oneLine(text), wanted),
				"Write it as in 500ms, 30m or 2d.");
		if (cause != null) {
			refusal.addSuppressed(cause);
		}
		return refusal;
	}

}
