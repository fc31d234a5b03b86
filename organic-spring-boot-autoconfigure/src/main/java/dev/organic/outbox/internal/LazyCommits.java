package dev.organic.outbox.internal;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.ThreadTransactions;

/**
 * Decides which calls commit without waiting for PostgreSQL's disk.
 * <p>
 * If the server loses such a commit, it loses the call's writes and the deletion of its
 * row together, and the call runs again. That is within the guarantee as long as nothing
 * has acted on the commit. So a transaction waits if it has emitted to a deferred
 * reaction or has a callback, and {@link LaneHeads} holds the key's next call back.
 * <p>
 * The claim makes the commit lazy, which saves a round trip. Since that comes before the
 * call, it goes by the reaction's last call, and is undone if this one differs.
 */
final class LazyCommits {

	private final Set<String> unobserved = ConcurrentHashMap.newKeySet();

	private final boolean allowed;

	LazyCommits(boolean allowed) {
		this.allowed = allowed;
	}

	boolean areLikelyFor(Registration reaction) {
		return unobserved.contains(reaction.id());
	}

	/**
	 * Whether to claim a turn's rows for a lazy commit, after which their lanes must be
	 * read again.
	 */
	boolean suit(Turn turn) {
		if (!areLikelyFor(turn.reaction())) {
			return false;
		}
		for (Turn.Share share : turn.shares()) {
			if (share.count() < share.run().rows().size() && !turn.isCrowded()) {
				return false;
			}
		}
		return true;
	}

	/** Comes after the last call of this thread's transaction. */
	void beforeCommit(Registration reaction, Claim claim) {
		OpenTransaction transaction = allowed ? ThreadTransactions.current() : null;
		if (transaction != null && transaction.isUnobserved()) {
			unobserved.add(reaction.id());
		}
		else {
			unobserved.remove(reaction.id());
			claim.awaitDisk();
		}
	}

}
