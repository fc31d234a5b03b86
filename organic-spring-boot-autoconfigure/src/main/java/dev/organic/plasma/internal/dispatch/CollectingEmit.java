package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

import dev.organic.plasma.Outcome;

/** An {@code emitAndCollect}: runs every reaction to its outcome, whichever fail. */
final class CollectingEmit {

	private CollectingEmit() {
	}

	static List<Outcome> run(Dispatcher dispatcher, Object chemical, boolean required) {
		long horizon = dispatcher.horizon();
		return dispatcher.nested(chemical, (steps) -> {
			boolean handled = steps.begin();
			List<Outcome> outcomes = new ArrayList<>();
			for (IndexedSubscription subscription : steps.candidates(horizon)) {
				try {
					if (new Answers(chemical, dispatcher.settings()).collect(subscription, steps, outcomes)) {
						break;
					}
				}
				catch (EmitLoopException ex) {
					// Going on at every level of a loop would take time that is
					// exponential in its depth.
					if (!steps.isOutermost()) {
						throw ex;
					}
					outcomes.add(new Outcome(null, ex));
				}
			}
			if (required && !handled && outcomes.isEmpty()) {
				steps.missing();
			}
			return Collections.unmodifiableList(outcomes);
		});
	}

}
