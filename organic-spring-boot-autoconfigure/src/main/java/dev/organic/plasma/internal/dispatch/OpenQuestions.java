package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

/** Lets a tap tell a chemical that was asked from one that was only emitted. */
public final class OpenQuestions {

	/** The question whose pipes this thread is running. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable Question> asking = new ThreadLocal<>();

	OpenQuestions() {
	}

	/** Returns the question that a tap's chemical is, if it is one. */
	public @Nullable OpenQuestion about(Object chemical) {
		Question asked = asking.get();
		return (asked != null && asked.isAbout(chemical)) ? asked : null;
	}

	void whilePiping(Question question, Runnable pipes) {
		Question outer = asking.get();
		asking.set(question);
		try {
			pipes.run();
		}
		finally {
			asking.set(outer);
		}
	}

}
