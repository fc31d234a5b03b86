package dev.organic.plasma;

import java.util.Objects;
import java.util.concurrent.CompletionStage;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.dispatch.HaltSignal;

/** Returned by a reaction to consume a chemical: later reactions do not get it. */
public final class Halt extends HaltSignal {

	private static final Halt NOW = new Halt(null);

	private Halt(@Nullable Object answer) {
		super(answer);
	}

	/**
	 * Halts without an answer.
	 * @return the value to return
	 */
	public static Halt now() {
		return NOW;
	}

	/**
	 * Halts with an answer.
	 * @param answer the emit's last answer, or a {@link CompletionStage} of it
	 * @return the value to return
	 */
	public static Halt with(@Nullable Object answer) {
		return new Halt(answer);
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof Halt that && Objects.equals(answer, that.answer);
	}

	@Override
	public int hashCode() {
		return Objects.hashCode(answer);
	}

	@Override
	public String toString() {
		return (answer != null) ? "Halt.with(" + answer + ")" : "Halt.now()";
	}

}
