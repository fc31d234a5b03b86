package dev.organic.plasma;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An {@code emitAndCollect}: runs every reaction to its outcome, whichever fail. */
final class CollectingEmit {

	private CollectingEmit() {
	}

	static List<Outcome> run(Engine engine, Object chemical, boolean required) {
		long horizon = engine.reactions.horizon();
		return engine.dispatcher.nested(chemical, (steps) -> {
			boolean handled = steps.begin();
			List<Outcome> outcomes = new ArrayList<>();
			for (Reactor reactor : steps.candidates(horizon)) {
				try {
					if (new Answers(chemical, engine.settings).collect(reactor, steps, outcomes)) {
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
