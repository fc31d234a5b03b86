package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.List;

import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.ReactionCall;

/** An emit that tells who took part, and ends at the first answer that settles it. */
final class SelectiveEmit {

	private SelectiveEmit() {
	}

	static List<ReactionResult> run(Dispatcher dispatcher, Object chemical, long horizon, Audience audience) {
		return dispatcher.nested(chemical, (steps) -> {
			if (audience.pipes()) {
				steps.begin();
			}
			List<ReactionResult> results = new ArrayList<>(1);
			for (IndexedSubscription subscription : steps.candidates(horizon)) {
				Object result = audience.reactions().test(subscription.info) ? steps.call(subscription)
						: ReactionCall.SKIPPED;
				if (result != ReactionCall.SKIPPED) {
					Answers answers = new Answers(chemical, dispatcher.settings());
					boolean halted = answers.await(subscription, result);
					List<Object> given = answers.finish();
					results.add(new ReactionResult(subscription.selector, subscription.info,
							given.isEmpty() ? null : given.get(0),
							(result instanceof DeferredOutcome later) ? later : null));
					if (halted || (!given.isEmpty() && audience.settles().test(given.get(0)))) {
						break;
					}
				}
			}
			return results;
		});
	}

}
