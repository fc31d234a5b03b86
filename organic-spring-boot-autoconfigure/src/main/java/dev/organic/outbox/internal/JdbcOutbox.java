package dev.organic.outbox.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.PageLimit;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.wait.WaitCensus;

/** The {@link Outbox} over its tables. Where they do not exist, it is empty. */
final class JdbcOutbox implements Outbox {

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final Database database;

	private final RowListing listing;

	private final Backlogs backlogs;

	private final PausedReactions pauses;

	private final RowRecorder recorder;

	private final DurableReactions reactions;

	private final DatabaseClock clock;

	/** Tells the workers of all instances that a reaction may run again. */
	private final Runnable resumed;

	JdbcOutbox(RowListing listing, Backlogs backlogs, PausedReactions pauses, RowRecorder recorder,
			DurableReactions reactions, DatabaseClock clock, Runnable resumed) {
		this.database = listing.database();
		this.listing = listing;
		this.backlogs = backlogs;
		this.pauses = pauses;
		this.recorder = recorder;
		this.reactions = reactions;
		this.clock = clock;
		this.resumed = resumed;
	}

	@Override
	public Counts counts() {
		return read(backlogs::total, new Counts(0, 0, 0, 0));
	}

	@Override
	public List<Backlog> reactions() {
		return read(backlogs::all, List.of());
	}

	@Override
	public List<ErrorGroup> errors() {
		return read(new OutboxCensus(database)::errors, List.of());
	}

	@Override
	public List<Entry> list(int offset, int limit) {
		return page(offset, limit, () -> listing.all(null, offset, limit));
	}

	@Override
	public List<Entry> list(String reaction, int offset, int limit) {
		return page(offset, limit, () -> listing.all(named(reaction), offset, limit));
	}

	@Override
	public List<Entry> deadLetters(int offset, int limit) {
		return page(offset, limit, () -> listing.dead(null, null, offset, limit));
	}

	@Override
	public List<Entry> deadLetters(String reaction, @Nullable String errorClass, int offset, int limit) {
		return page(offset, limit, () -> listing.dead(named(reaction), errorClass, offset, limit));
	}

	@Override
	public List<Entry> behind(long id, int offset, int limit) {
		return page(offset, limit, () -> listing.behind(id, offset, limit));
	}

	@Override
	public long scheduled() {
		return read(() -> database.hasTimeTables() ? new WaitCensus(database).count() : 0, 0L);
	}

	@Override
	public List<ScheduledCall> scheduled(int offset, int limit) {
		return waits(null, offset, limit);
	}

	@Override
	public List<ScheduledCall> scheduled(String reaction, int offset, int limit) {
		return waits(named(reaction), offset, limit);
	}

	private List<ScheduledCall> waits(@Nullable String reaction, int offset, int limit) {
		return page(offset, limit,
				() -> database.hasTimeTables() ? listing.scheduled(reaction, offset, limit) : List.of());
	}

	private <T> List<T> page(int offset, int limit, Supplier<List<T>> query) {
		PageLimit.check(offset, limit);
		return read(query, List.of());
	}

	private <T> T read(Supplier<T> query, T empty) {
		recorder.show();
		return database.hasTables() ? query.get() : empty;
	}

	@Override
	public boolean retry(long id) {
		return change(id, (table) -> table.retry(id, reactions::hasRelay, clock.exactMillis()), "retried");
	}

	@Override
	public boolean discard(long id) {
		return change(id, (table) -> table.discard(id, reactions::hasRelay, clock.exactMillis()), "discarded");
	}

	@Override
	public boolean discardDeadLetter(long id) {
		return change(id, (table) -> table.discardDead(id, reactions::hasRelay, clock.exactMillis()), "discarded");
	}

	private boolean change(long id, Function<OutboxTable, Optional<Lane>> change, String done) {
		Optional<Lane> lane = database.hasTables() ? change.apply(new OutboxTable(database)) : Optional.empty();
		lane.ifPresent((changed) -> {
			logger.info("Outbox row " + id + " was " + done + ".");
			recorder.wake(changed, null);
		});
		return lane.isPresent();
	}

	@Override
	public long retryAll(String reaction, @Nullable String errorClass) {
		return changeAll(reaction, errorClass, DeadLetterWalk::retry, "retried");
	}

	@Override
	public long discardAll(String reaction, @Nullable String errorClass) {
		return changeAll(reaction, errorClass, DeadLetterWalk::discard, "discarded");
	}

	private long changeAll(String reaction, @Nullable String errorClass, ToLongFunction<DeadLetterWalk> change,
			String done) {
		DeadLetterWalk walk = new DeadLetterWalk(database, named(reaction), errorClass,
				(lane) -> recorder.wake(lane, null));
		long count = database.hasTables() ? change.applyAsLong(walk) : 0;
		logger.info(count + " dead letter(s) of " + Notation.oneLine(reaction) + " were " + done + ".");
		return count;
	}

	@Override
	public boolean pause(String reaction) {
		if (!reactions.ids().contains(named(reaction))) {
			ReactionIds.require(reaction, reactions());
		}
		boolean changed = pauses.pause(reaction);
		if (changed) {
			logger.info("Reaction " + Notation.oneLine(reaction) + " was paused.");
		}
		return changed;
	}

	@Override
	public boolean resume(String reaction) {
		boolean changed = pauses.resume(named(reaction));
		if (changed) {
			logger.info("Reaction " + Notation.oneLine(reaction) + " was resumed.");
			resumed.run();
		}
		return changed;
	}

	private static String named(String reaction) {
		Assert.hasText(reaction, "Give the id of a reaction, as in billing#charge.");
		return reaction;
	}

}
