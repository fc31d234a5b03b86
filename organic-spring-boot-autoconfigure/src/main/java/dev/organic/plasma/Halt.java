package dev.organic.plasma;

import java.util.Objects;
import java.util.concurrent.CompletionStage;

import org.jspecify.annotations.Nullable;

/** Returned by a reaction to consume a chemical: later reactions do not get it. */
public final class Halt {

	private static final Halt NOW = new Halt(null);

	private final @Nullable Object answer;

	private Halt(@Nullable Object answer) {
		this.answer = answer;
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

	@Nullable Object answer() {
		return answer;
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
