package dev.organic.plasma;

import java.time.Instant;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Chain.Link;
import dev.organic.plasma.internal.StoredChemical;

/**
 * A stored chemical, with its places in the store's lists. Guarded by the store's lock.
 */
final class StoreEntry implements StoredChemical {

	static final long NEVER = Long.MAX_VALUE;

	/**
	 * The horizon of a chemical that has not been emitted yet. No reaction lies past it,
	 * so none gets it by replay.
	 */
	static final long UNDELIVERED = Long.MAX_VALUE;

	private final Object chemical;

	final long storedAt;

	final long expiresAt;

	/** Zero until it is first stored. */
	long sequence;

	/** The id of the actor that stored it. */
	int sender;

	/** Whether the journal keeps it. */
	boolean kept;

	/** Whether a mirror shares it. */
	boolean mirrored;

	/** How it was stored, if that was before the wiring: a mirror may still come. */
	@Nullable StoreRule earlyRule;

	/** Reactions up to this sequence get it live, later ones by replay. */
	volatile long horizon = UNDELIVERED;

	/** Null once it is removed. */
	volatile @Nullable Link links;

	StoreEntry(Object chemical, long storedAt, long expiresAt) {
		this.chemical = chemical;
		this.storedAt = storedAt;
		this.expiresAt = expiresAt;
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

	@Override
	public boolean isStored() {
		return links != null;
	}

}
