package dev.organic.plasma;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;

import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.Rewindable;

/**
 * Takes a plasma back to an earlier state: its store, the application's own functions,
 * and the parts of its joins.
 */
final class Checkpoint implements Runnable {

	private final List<Runnable> steps = new ArrayList<>();

	Checkpoint(Engine engine) {
		for (Subscriptions subscriptions : List.of(engine.reactions, engine.pipes)) {
			long horizon = subscriptions.horizon();
			steps.add(() -> subscriptions.functions()
				.stream()
				.filter((reactor) -> reactor.sequence > horizon && reactor.actor == 0)
				.forEach(Reactor::close));
		}
		engine.monitor()
			.reactions()
			.stream()
			.map(ReactionInfo::join)
			.filter(Objects::nonNull)
			.map(Rewindable::checkpoint)
			.forEach(steps::add);
		List<StoreEntry> stored = engine.store.all(DefaultPlasma.EVERYTHING);
		steps.add(() -> {
			List<StoreEntry> added = new ArrayList<>(engine.store.all(DefaultPlasma.EVERYTHING));
			added.removeAll(new HashSet<>(stored));
			engine.changes.remove(added);
			engine.changes.reinstate(stored.stream().filter((entry) -> !entry.isStored()).toList());
		});
	}

	@Override
	public void run() {
		steps.forEach(Runnable::run);
	}

}
