package dev.organic.delivery.internal;

import org.apache.commons.logging.Log;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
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
