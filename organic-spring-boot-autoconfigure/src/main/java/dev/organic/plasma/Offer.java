package dev.organic.plasma;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Taken;

/** An emit that tells who took part, and ends at the first answer that settles it. */
final class Offer {

	private Offer() {
	}

	static List<Taken> run(Engine engine, Object chemical, Predicate<Object> settles) {
		long horizon = engine.reactions.horizon();
		return engine.dispatcher.nested(chemical, (steps) -> {
			steps.begin();
			List<Taken> taken = new ArrayList<>(1);
			for (Reactor reactor : steps.candidates(horizon)) {
				Object result = steps.call(reactor);
				if (result != Receiver.SKIPPED) {
					Answers answers = new Answers(chemical, engine.settings);
					boolean halted = answers.await(reactor, result);
					List<Object> given = answers.finish();
					taken.add(new Taken(reactor.selector, reactor.info, given.isEmpty() ? null : given.get(0)));
					if (halted || (!given.isEmpty() && settles.test(given.get(0)))) {
						break;
					}
				}
			}
			return taken;
		});
	}

}
