package dev.organic.plasma;

import java.util.ArrayList;
import java.util.List;

import dev.organic.plasma.internal.Audience;
import dev.organic.plasma.internal.Deferred;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Taken;

/** An emit that tells who took part, and ends at the first answer that settles it. */
final class Offer {

	private Offer() {
	}

	static List<Taken> run(Dispatcher dispatcher, Settings settings, Object chemical, long horizon, Audience audience) {
		return dispatcher.nested(chemical, (steps) -> {
			if (audience.pipes()) {
				steps.begin();
			}
			List<Taken> taken = new ArrayList<>(1);
			for (Reactor reactor : steps.candidates(horizon)) {
				Object result = audience.reactions().test(reactor.info) ? steps.call(reactor) : Receiver.SKIPPED;
				if (result != Receiver.SKIPPED) {
					Answers answers = new Answers(chemical, settings);
					boolean halted = answers.await(reactor, result);
					List<Object> given = answers.finish();
					taken.add(new Taken(reactor.selector, reactor.info, given.isEmpty() ? null : given.get(0),
							(result instanceof Deferred later) ? later : null));
					if (halted || (!given.isEmpty() && audience.settles().test(given.get(0)))) {
						break;
					}
				}
			}
			return taken;
		});
	}

}
