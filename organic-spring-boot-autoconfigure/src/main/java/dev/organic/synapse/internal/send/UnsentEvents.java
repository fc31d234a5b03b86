package dev.organic.synapse.internal.send;

import dev.organic.delivery.internal.FailureNotices;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.synapse.internal.wire.WireEvent;

/** Reports the events that will never leave. */
record UnsentEvents(ReactionInfo info, Announcer announcer) {

	void report(WireEvent event, Object chemical, SendGuard guard, Throwable failure) {
		guard.abandoned(event);
		info.failed(failure);
		FailureNotices.report(announcer, info.id(), chemical, failure);
	}

	/** Carries out a verdict against an event, and tells whether it was one. */
	boolean drops(SendGuard.Verdict verdict, WireEvent event, Object chemical, SendGuard guard) {
		if (verdict == SendGuard.Verdict.DOUBTFUL) {
			report(event, chemical, guard,
					new IllegalStateException("This change of the shared store may have been sent before, "
							+ "and has waited so long that " + event.topic()
							+ " no longer shows whether it was removed since. "
							+ "It is not sent again. Store the chemical anew if it still holds."));
		}
		return verdict == SendGuard.Verdict.DOUBTFUL || verdict == SendGuard.Verdict.OBSOLETE;
	}

}
