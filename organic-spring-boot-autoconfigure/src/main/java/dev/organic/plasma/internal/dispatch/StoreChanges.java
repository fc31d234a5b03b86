package dev.organic.plasma.internal.dispatch;

import java.time.Instant;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.store.ReportingStore;
import dev.organic.plasma.internal.store.StoreEntry;
import dev.organic.plasma.internal.store.StoreListener;
import dev.organic.plasma.internal.store.StoredChemical;

/**
 * The store's changes in both directions, for someone who keeps a part of it the same as
 * in other processes.
 */
public final class StoreChanges {

	private final ReportingStore store;

	private final Dispatcher dispatcher;

	public StoreChanges(ReportingStore store, Dispatcher dispatcher) {
		this.store = store;
		this.dispatcher = dispatcher;
	}

	/** Tells a listener of this process's changes, and returns what ends that. */
	public Runnable listen(StoreListener listener) {
		return store.listen(listener);
	}

	/**
	 * Removes one chemical and stores another in one step, without emitting it or telling
	 * any listener. Returns the one stored.
	 */
	public @Nullable StoredChemical replace(@Nullable StoredChemical old, @Nullable Object chemical,
			@Nullable Instant expiresAt, Participant sender) {
		return store.replace(old, chemical, expiresAt, sender.id(), dispatcher::horizon);
	}

	/** Emits what {@link #replace} has stored, to some of the reactions. */
	public void deliver(StoredChemical stored, Predicate<ReactionInfo> audience) {
		StoreEntry entry = (StoreEntry) stored;
		new SelectiveEmit(dispatcher.from(entry.sender()), entry.chemical(), entry.horizon(),
				new Audience(true, audience, (answer) -> false))
			.finish();
	}

}
