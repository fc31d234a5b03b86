package dev.organic.plasma;

import java.util.List;
import java.util.Optional;

/** Looks its organelle up at each emit, since one may be disposed of and built again. */
record OrganelleAddress(Engine engine, String name) implements Address {

	@Override
	public List<Object> emit(Object chemical) {
		Object given = DefaultPlasma.given(chemical);
		return engine.defer(given, () -> deliver(given)) ? List.of() : deliver(given);
	}

	private List<Object> deliver(Object chemical) {
		return dispatcher().emit(chemical, engine.reactions.horizon(), true);
	}

	@Override
	public Optional<Object> emitOnce(Object chemical) {
		Object given = DefaultPlasma.given(chemical);
		engine.checkWired(given);
		return Optional.ofNullable(dispatcher().emitOnce(given));
	}

	private Dispatcher dispatcher() {
		return engine.dispatcher.to(engine.actors().organelle(name));
	}

}
