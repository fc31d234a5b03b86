package dev.organic.delivery.internal;

import org.apache.commons.logging.Log;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.Announcer;

/** Reports the failure of a reaction that has no emitter to throw to. */
public final class FailureNotices {

	private static final String TYPE = "plasma/reactionFailed";

	private static final Log logger = DeliveryLog.get();

	private FailureNotices() {
	}

	/**
	 * Logs it and emits a notice. A reaction that fails on such a notice causes no other.
	 */
	public static void report(Announcer announcer, String reaction, Object chemical, Throwable error) {
		logger.error("Reaction " + reaction + " failed on " + Failures.quoteType(chemical) + ".", error);
		announce(announcer, reaction, chemical, error);
	}

	/** Tells of a call that has not ended though it was interrupted. */
	public static void stillRunning(String reaction, Throwable timeout) {
		logger.error("Reaction " + reaction
				+ " has timed out and is still running. Its transaction is rolled back, and its key waits "
				+ "in this instance until it returns. Give what it waits for a timeout of its own.", timeout);
	}

	/** Spells a failure for a line of the log. */
	public static String oneLine(Throwable error) {
		return Notation.oneLine(Outline.shorten(error.toString()));
	}

	/** Emits the notice alone, for a failure that has its own line in the log. */
	public static void announce(Announcer announcer, String reaction, Object chemical, Throwable error) {
		if (!Chemicals.typeOf(chemical).equals(TYPE)) {
			Object shown = (chemical instanceof RestoredChemical) ? Chemical.from(chemical) : chemical;
			try {
				announcer
					.notice(Chemical.of(TYPE).with("reaction", reaction).with("chemical", shown).with("error", error));
			}
			catch (RuntimeException ex) {
				logger.error("Cannot emit " + TYPE + " for " + reaction + ".", ex);
			}
		}
	}

}
