package dev.organic.outbox.internal;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

/**
 * How many runs of a row ended with their connection or their JVM. Such a run cannot
 * record anything, so the count is written into the row's error <em>before</em> the run,
 * and whoever finds it there knows. That costs a commit, which only rows pay that have
 * lost a run before.
 * <p>
 * One loss says nothing, since it hits every row that was running. So a row's third run
 * and all later ones have their instance to themselves, and only those are held against
 * it.
 *
 * @param cause what else the row's error says
 */
record LostRuns(int count, @Nullable String cause) {

	static final LostRuns FIRST = new LostRuns(1, null);

	/** The first run that is made alone. */
	private static final int FIRST_ALONE = 3;

	private static final Pattern NOTE = Pattern.compile("Run (\\d{1,9}) began and did not end[^\n]*\n?(.+)?",
			Pattern.DOTALL);

	static LostRuns of(OutboxRow row) {
		Matcher note = NOTE.matcher(Objects.requireNonNullElse(row.error(), ""));
		return note.matches() ? new LostRuns(Integer.parseInt(note.group(1)), note.group(2))
				: new LostRuns((row.trace() == OutboxRow.Trace.ROLLED_BACK) ? 1 : 0, row.error());
	}

	LostRuns next() {
		return new LostRuns(count + 1, cause);
	}

	/** Whether the last of these runs is one that is made alone. */
	boolean isAlone() {
		return count >= FIRST_ALONE;
	}

	/** Returns the row's attempts once the last of these runs is known to be lost. */
	int charge(int attempts) {
		return (count == FIRST_ALONE) ? attempts + FIRST_ALONE : attempts + (isAlone() ? 1 : 0);
	}

	String note() {
		return "Run " + count + " began and did not end: it is still running, or lost its connection or its JVM."
				+ ((cause != null) ? "\n" + cause : "");
	}

	RuntimeException failure() {
		return new IllegalStateException(count + " runs began and did not end, the last with no other row running. "
				+ "The call seems to end its database connection or its JVM."
				+ ((cause != null) ? " The last known error was: " + cause.lines().findFirst().orElse("") : ""));
	}

}
