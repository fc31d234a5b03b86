package dev.organic.plasma.internal.store;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.plasma.internal.index.IdentityKey;

/**
 * Leads from the instance that a restored chemical was handed out as back to that
 * chemical, so that {@code trash} takes what a look-up gave.
 */
final class HandedOutInstances {

	private final Map<IdentityKey, RestoredChemical> byInstance = new ConcurrentHashMap<>();

	void stored(Object chemical) {
		if (chemical instanceof RestoredChemical restored) {
			Consumer<Object> note = (instance) -> byInstance.put(new IdentityKey(instance), restored);
			Optional.ofNullable(restored.content().watch(note)).ifPresent(note);
		}
	}

	void removed(Object chemical) {
		if (chemical instanceof RestoredChemical restored) {
			Optional.ofNullable(restored.content().watch(null)).map(IdentityKey::new).ifPresent(byInstance::remove);
		}
	}

	@Nullable RestoredChemical restoredAs(Object instance) {
		return byInstance.isEmpty() ? null : byInstance.get(new IdentityKey(instance));
	}

}
