package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.Optional;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.Address;

/** Looks its organelle up at each emit, since one may be disposed of and built again. */
record OrganelleAddress(Dispatcher dispatcher, WiringGate gate, String name) implements Address {

	@Override
	public List<Object> emit(Object chemical) {
		Object given = Chemicals.given(chemical);
		return gate.defer(given, () -> deliver(given)) ? List.of() : deliver(given);
	}

	private List<Object> deliver(Object chemical) {
		return addressed().emit(chemical, dispatcher.horizon(), true);
	}

	@Override
	public Optional<Object> emitOnce(Object chemical) {
		Object given = Chemicals.given(chemical);
		gate.checkWired(given);
		return Optional.ofNullable(addressed().emitOnce(given));
	}

	private Dispatcher addressed() {
		return dispatcher.to(dispatcher.participants().organelle(name));
	}

}
