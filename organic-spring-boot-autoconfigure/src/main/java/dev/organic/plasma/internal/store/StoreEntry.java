package dev.organic.plasma.internal.store;

import java.time.Instant;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.store.EntryChain.ChainLink;

/**
 * A stored chemical, with its places in the store's lists. Guarded by the store's lock.
 */
public final class StoreEntry implements StoredChemical {

	static final long NEVER = Long.MAX_VALUE;

	/**
	 * The horizon of a chemical that has not been emitted yet. No reaction lies past it,
	 * so none gets it by replay.
	 */
	public static final long UNDELIVERED = Long.MAX_VALUE;

	private final Object chemical;

	final long storedAt;

	final long expiresAt;

	/** Zero until it is first stored. */
	long sequence;

	/** The id of the participant that stored it. */
	int sender;

	/** Null unless the journal keeps it. */
	@Nullable JournalRow row;

	/** What it had replaced, once its own storing has been rolled back. */
	volatile @Nullable List<StoreEntry> undoneTo;

	/** Whether a listener other than the journal has it. */
	boolean claimed;

	/** How it was stored, if that was before the wiring: a listener may still come. */
	@Nullable StoreMode earlyMode;

	/** Reactions up to this sequence get it live, later ones by replay. */
	volatile long horizon = UNDELIVERED;

	/** Null once it is removed. */
	volatile @Nullable ChainLink links;

	StoreEntry(Object chemical, long storedAt, long expiresAt) {
		this.chemical = chemical;
		this.storedAt = storedAt;
		this.expiresAt = expiresAt;
	}

	/** Null stands for {@link #NEVER}. */
	StoreEntry(Object chemical, long storedAt, @Nullable Instant expiresAt) {
		this(chemical, storedAt, (expiresAt != null) ? expiresAt.toEpochMilli() : NEVER);
	}

	public int sender() {
		return sender;
	}

	public long horizon() {
		return horizon;
	}

	@Override
	public Object chemical() {
		return chemical;
	}

	@Override
	public Instant storedAt() {
		return Instant.ofEpochMilli(storedAt);
	}

	@Override
	public @Nullable Instant expiresAt() {
		return (expiresAt != NEVER) ? Instant.ofEpochMilli(expiresAt) : null;
	}

	@Override
	public long sequence() {
		return sequence;
	}

	/** Where the journal keeps it. Only the journal may ask. */
	public JournalRow row() {
		return Objects.requireNonNull(row);
	}

	@Override
	public boolean isStored() {
		return links != null;
	}

}
