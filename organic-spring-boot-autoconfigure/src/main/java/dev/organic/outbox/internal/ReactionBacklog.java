package dev.organic.outbox.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.CallRate;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.RatePermits;

/**
 * The lanes that wait for one reaction, and how much of them its policy lets run now. The
 * {@link LaneQueue} guards it.
 */
final class ReactionBacklog {

	/**
	 * From this many lanes on, one statement and one wait for the disk serve enough
	 * calls.
	 */
	static final int MANY = 16;

	/**
	 * Of one read, and of one batch, in which each takes a place in the server's lock
	 * table.
	 */
	private static final int MAX_LANES = 256;

	/** A batch takes no further row beyond this. */
	private static final long MAX_BYTES = 16_000_000;

	/** For so many nanoseconds no second worker begins a batch that is not full. */
	private static final long BATCH_HEAD_START = 5_000_000;

	/**
	 * The nanoseconds between two reads of a stream, for a reaction with batches. Each
	 * read makes the server flush its log, and the emitters' commits wait behind that.
	 */
	static final long READ_PACE = 5_000_000;

	private final Deque<LaneHint> unread = new ArrayDeque<>();

	private final Deque<LaneHint> ready = new ArrayDeque<>();

	private final @Nullable RatePermits permits;

	private final DurableReactions reactions;

	private Registration reaction;

	private int running;

	private int reading;

	private long lastBegan;

	private long nextRead = System.nanoTime();

	ReactionBacklog(Registration reaction, DurableReactions reactions) {
		this.reactions = reactions;
		this.reaction = reaction;
		CallRate rate = reaction.policy().rate();
		this.permits = (rate != null) ? new RatePermits(rate, reactions.nanos()) : null;
	}

	int size() {
		return unread.size() + ready.size();
	}

	void add(LaneHint hint) {
		hint.queued = true;
		(hint.isUnread() ? unread : ready).add(hint);
	}

	/**
	 * Returns in how many nanoseconds it has a turn to give, or
	 * {@link RatePermits#NEVER}.
	 */
	long delay() {
		// The head of a shared lane may be another reaction's, which this policy must not
		// hold back.
		boolean reads = mayRead() && (ready.isEmpty() || reactions.sharesItsLane(reaction));
		return Math.max(headStart(), Math.min(reads ? delayOfARead() : RatePermits.NEVER, delayOfACall()));
	}

	private long delayOfARead() {
		return Math.max(0, nextRead - System.nanoTime());
	}

	private long delayOfACall() {
		if (ready.isEmpty() || running >= reactions.concurrencyOf(reaction)) {
			return RatePermits.NEVER;
		}
		return (permits != null) ? permits.delay(reactions.nanos()) : 0;
	}

	/**
	 * A batch that has only just begun is likely to end soon, and its worker then takes
	 * what has come together.
	 */
	private long headStart() {
		int batch = reaction.policy().batch();
		return (batch > 1 && running + reading > 0 && size() < batch)
				? Math.max(0, lastBegan + BATCH_HEAD_START - System.nanoTime()) : 0;
	}

	/** While one worker reads, a few more lanes wait to be read together. */
	private boolean mayRead() {
		return unread.size() >= ((reading == 0) ? 1 : MANY);
	}

	/** Gives the turn that {@link #delay} has promised. */
	Turn take() {
		lastBegan = System.nanoTime();
		// A reaction that is built again keeps its id and its count of calls.
		reaction = Objects.requireNonNullElse(reactions.get(reaction.id()), reaction);
		if (mayRead() && delayOfARead() == 0
				&& (delayOfACall() > 0 || unread.getFirst().ticket < ready.getFirst().ticket)) {
			reading++;
			nextRead = lastBegan + ((reaction.policy().batch() > 1 && unread.size() > 1) ? READ_PACE : 0);
			return Turn.toRead(reaction, takeUnread(MAX_LANES));
		}
		running++;
		List<Turn.Share> shares = takeShares();
		return Turn.toRun(reaction, shares, size() >= MANY);
	}

	List<Long> takeUnread(int most) {
		List<Long> lanes = new ArrayList<>();
		while (lanes.size() < most && !unread.isEmpty()) {
			LaneHint hint = unread.removeFirst();
			hint.queued = false;
			lanes.add(hint.lane);
		}
		return lanes;
	}

	private List<Turn.Share> takeShares() {
		List<Turn.Share> shares = new ArrayList<>(1);
		int room = Objects.requireNonNull(ready.getFirst().run).head().mayShareATransaction()
				? reaction.policy().batch() : 1;
		long bytes = 0;
		while (room > 0 && !ready.isEmpty() && shares.size() < MAX_LANES) {
			LaneRun run = Objects.requireNonNull(ready.getFirst().run);
			int count = 0;
			for (WaitingRow row : run.rows()) {
				boolean fits = (shares.isEmpty() && count == 0) || (count < room && bytes < MAX_BYTES
						&& row.mayShareATransaction() && row.reaction().equals(reaction.id()));
				if (!fits || (permits != null && !permits.take(reactions.nanos()))) {
					break;
				}
				bytes += row.bytes();
				count++;
			}
			if (count == 0) {
				break;
			}
			ready.removeFirst().queued = false;
			shares.add(new Turn.Share(run, count));
			room -= count;
		}
		return shares;
	}

	/**
	 * Counts a call's start. One that is repeated after a conflict has no permit, and
	 * delays the next.
	 */
	void started(Turn turn) {
		if (permits != null) {
			if (!turn.usePermit()) {
				permits.overdraw(reactions.nanos());
			}
			permits.started(reactions.nanos());
		}
	}

	/**
	 * Ends a turn, or all of it but a call that is stuck.
	 * @param frees whether another call may run in its place
	 */
	void ended(Turn turn, boolean frees) {
		while (permits != null && turn.usePermit()) {
			permits.refund();
		}
		running -= (frees && turn.stopCounting()) ? 1 : 0;
		reading -= turn.isToRead() ? 1 : 0;
	}

}
