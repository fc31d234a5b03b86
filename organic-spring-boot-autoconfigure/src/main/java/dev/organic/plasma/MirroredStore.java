package dev.organic.plasma;

import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Audience;
import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.StoreMirror;
import dev.organic.plasma.internal.StoredChemical;

/** Lets a {@link StoreMirror} put into the store what other processes have stored. */
record MirroredStore(Engine engine) implements StoreMirror.Local {

	@Override
	public @Nullable StoredChemical replace(@Nullable StoredChemical old, @Nullable Object chemical,
			@Nullable Instant expiresAt, Actor sender) {
		List<StoreEntry> gone = (old != null) ? List.of((StoreEntry) old) : List.of();
		if (chemical == null) {
			engine.store.remove(gone);
			return null;
		}
		StoreEntry entry = new StoreEntry(chemical, engine.settings.clock().millis(),
				(expiresAt != null) ? expiresAt.toEpochMilli() : StoreEntry.NEVER);
		entry.sender = sender.id();
		entry.mirrored = true;
		engine.store.put(entry, StoreRule.ADD, gone, engine.reactions::horizon);
		return entry;
	}

	@Override
	public void deliver(StoredChemical stored, Predicate<ReactionInfo> audience) {
		StoreEntry entry = (StoreEntry) stored;
		Offer.run(engine.dispatcher.from(entry.sender), engine.settings, entry.chemical(), entry.horizon,
				new Audience(true, audience, (answer) -> false));
	}

}
