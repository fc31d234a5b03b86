package dev.organic.outbox.internal;

import java.time.Instant;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.transaction.UnexpectedRollbackException;

import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.Source;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.LatestMatchJoin;

/**
 * Keyed joins whose parts wait in {@code organic_join}. A part first passes through the
 * outbox, so the parts of one key arrive here one at a time, under their lane's lock,
 * whichever instances emitted them. They are kept under the reaction's own lane, whatever
 * lane its policy names.
 */
final class DurableJoins {

	private static final String OVERDUE = "SELECT lane FROM organic_join j WHERE reaction = ? AND expires_at <= ? AND {own}"
			+ " AND (SELECT o.id FROM organic_outbox o WHERE %s AND o.created_at <= j.expires_at"
			+ " AND {own} ORDER BY o.lane, o.id LIMIT 1) IS NULL ORDER BY expires_at LIMIT 500";

	private static final Log logger = LogFactory.getLog(Outbox.class);

	/** Open joins by reaction, as last counted plus those opened here since. */
	private final Map<String, AtomicLong> opened = new ConcurrentHashMap<>();

	private final Database database;

	private final Payloads payloads;

	private final int maxOpen;

	private final LaneKeys keys;

	private final JoinWaits waits;

	DurableJoins(Database database, Payloads payloads, LaneKeys keys, JoinWaits waits, int maxOpen) {
		this.waits = waits;
		this.keys = keys;
		this.database = database;
		this.payloads = payloads;
		this.maxOpen = maxOpen;
	}

	/** Takes a row of a join: a part, or a call that has waited. */
	@Nullable Object receive(Registration reaction, JoinSpec spec, OutboxRow row, Object chemical) throws Throwable {
		List<JoinWaits.StoredPart> earlier = JoinWaits.earlierParts(row);
		if (earlier == null) {
			Long order = JoinWaits.orderOf(row);
			return (order != null && waits.isCancelled(reaction, HandoverColumn.ownLane(row), order)) ? null
					: add(reaction, spec, row, Objects.requireNonNullElse(order, row.id()), chemical);
		}
		Map<Integer, Object> parts = new TreeMap<>();
		Stream.concat(earlier.stream().map(this::read), Stream.of(chemical))
			.forEach((part) -> filledBy(part, spec).stream().forEach((position) -> parts.put(position, part)));
		if (parts.size() < spec.parts().size()) {
			throw new IllegalStateException("The parts that have waited for " + spec.reaction()
					+ " no longer fill its patterns. Bring the patterns back, or discard the call.");
		}
		return reaction.call().receive(List.copyOf(parts.values()));
	}

	/** Removes the parts that were emitted before a cancel. */
	void cancel(Registration reaction, OutboxRow row) {
		long lane = HandoverColumn.ownLane(row);
		long order = Objects.requireNonNull(JoinWaits.orderOf(row));
		delete(lane, parts(lane).stream().filter((part) -> part.id() < order).toList());
		waits.passed(reaction, row, lane, order);
	}

	/**
	 * Adds a part. If that completes its key, it calls the reaction or starts its wait.
	 * @param id orders the parts of a key
	 */
	private @Nullable Object add(Registration reaction, JoinSpec spec, OutboxRow row, long id, Object chemical)
			throws Throwable {
		long lane = HandoverColumn.ownLane(row);
		List<Part> waiting = parts(lane);
		// By the time of the emit, so that a backlog or a restart makes no part late.
		if (!waiting.isEmpty() && waiting.get(0).expiresAt().isBefore(row.createdAt())) {
			expire(reaction, spec, lane, waiting);
			waiting = List.of();
		}
		Map<Integer, Object> parts = place(waiting, spec);
		BitSet filled = filledBy(chemical, spec);
		if (filled.isEmpty()) {
			throw new IllegalStateException("Chemical " + Failures.quoteType(chemical) + " matches no pattern of "
					+ spec.reaction()
					+ " in the form in which it was stored. Give its class a @ChemicalType, and match only on fields that its JSON has.");
		}
		filled.stream().forEach((position) -> parts.put(position, chemical));
		if (parts.size() == spec.parts().size()) {
			delete(lane, waiting);
			List<Object> all = List.copyOf(parts.values());
			return waits.start(reaction, row, lane, waiting.stream().map(Part::stored).toList(), all) ? null
					: reaction.call().receive(all);
		}
		if (waiting.isEmpty()) {
			checkRoom(spec);
		}
		for (Part old : waiting) {
			if (parts.values().stream().noneMatch((kept) -> kept == old.chemical())
					&& !filledBy(old.chemical(), spec).isEmpty()) {
				delete(lane, List.of(old));
			}
		}
		long deadline = waiting.isEmpty() ? spec.deadline(row.createdAt().toEpochMilli())
				: waiting.get(0).expiresAt().toEpochMilli();
		database.jdbc()
			.sql(database.format()
				.sql("INSERT INTO organic_join (lane, id, reaction, chemical_key, chemical_type, expires_at, {columns}) VALUES (?, ?, ?, ?, ?, ?, {values})"))
			.params(lane, id, reaction.id(), Objects.requireNonNullElse(row.key(), ""), row.type(),
					database.times().of(deadline))
			.params(database.format().values(row.payload()))
			.update();
		return null;
	}

	/**
	 * Parts are matched anew each time, so that rows stay valid when a release reorders
	 * the patterns.
	 */
	private static Map<Integer, Object> place(List<Part> waiting, JoinSpec spec) {
		Map<Integer, Object> parts = new TreeMap<>();
		waiting.forEach((part) -> filledBy(part.chemical(), spec).stream()
			.forEach((position) -> parts.put(position, part.chemical())));
		return parts;
	}

	private static BitSet filledBy(Object chemical, JoinSpec spec) {
		return LatestMatchJoin.filledBy(chemical, spec.parts());
	}

	/** Counts only when the estimate reaches the limit. */
	private void checkRoom(JoinSpec spec) {
		AtomicLong estimate = opened.computeIfAbsent(spec.reaction(), (id) -> new AtomicLong(maxOpen));
		if (estimate.getAndIncrement() >= maxOpen) {
			long open = count(spec.reaction());
			estimate.set(open + 1);
			if (open >= maxOpen) {
				throw spec.full(maxOpen);
			}
		}
	}

	long count(String reaction) {
		return database.jdbc()
			.sql(database.format().sql("SELECT COUNT(DISTINCT lane) FROM organic_join WHERE reaction = ? AND {own}"))
			.params(reaction, database.application())
			.query(Long.class)
			.single();
	}

	/** Returns when the next join runs out after a moment, or the highest number. */
	long nextExpiry(long now) {
		return database.jdbc()
			.sql(database.format()
				.sql("SELECT MIN(expires_at) AS soonest FROM organic_join WHERE expires_at > ? AND {own}"))
			.params(database.times().of(now), database.application())
			.query((row, number) -> database.times().millisOrNever(row, "soonest"))
			.single();
	}

	/**
	 * Ends a reaction's joins whose time has run out, unless a part that came in time is
	 * still in the outbox. Returns whether there were any.
	 */
	synchronized boolean expireOverdue(Registration reaction, JoinSpec spec, LaneClaims claims, long now) {
		String own = database.application();
		long expired;
		int rounds = 0;
		do {
			rounds++;
			expired = 0;
			for (long lane : new LinkedHashSet<>(database.indexed()
				.query(OVERDUE.formatted(database.dialect().same("o.lane", "j.lane")), (row, number) -> row.getLong(1),
						reaction.id(), database.times().of(now), own, own))) {
				try {
					SortedSet<Long> ways = outboxLanes(reaction, lane);
					expired += database.transactions()
						.inNew(() -> ways.stream().allMatch(claims::lock)
								&& expireIfOverdue(reaction, spec, lane, ways, now)) ? 1 : 0;
				}
				catch (ConcurrencyFailureException ex) {
					logger.debug("An expired join met another transaction, and is left to the next sweep.", ex);
				}
				catch (UnexpectedRollbackException | InvalidDataAccessApiUsageException | IllegalArgumentException ex) {
					logger.error("An expired join of " + reaction.id()
							+ " cannot be ended, and is tried again at the next sweep.", ex);
				}
			}
		}
		while (expired > 0);
		return rounds > 1;
	}

	/** Returns the lanes through which the parts of a join may come. */
	private SortedSet<Long> outboxLanes(Registration reaction, long lane) {
		SortedSet<Long> lanes = new TreeSet<>(Set.of(lane));
		Set<String> names = keys.reactions().laneNamesOf(reaction.id());
		List<Part> waiting = (names.size() > 1) ? parts(lane) : List.of();
		Object key = waiting.isEmpty() ? null
				: keys.find(reaction, lane, waiting.get(0).key(), () -> waiting.stream().map(Part::chemical).toList());
		if (key != null) {
			names.forEach((name) -> lanes.add(LaneKeys.laneOf(name, key)));
		}
		return lanes;
	}

	private boolean expireIfOverdue(Registration reaction, JoinSpec spec, long lane, Set<Long> ways, long now) {
		List<Part> waiting = parts(lane);
		if (waiting.isEmpty() || waiting.get(0).expiresAt().toEpochMilli() > now) {
			return false;
		}
		return ways.stream()
			.allMatch((way) -> database.indexed()
				.query("SELECT id FROM organic_outbox WHERE lane >= ? AND lane <= ? AND reaction = ? AND created_at <= ? AND {own} ORDER BY lane, id LIMIT 1",
						(row, number) -> true, way, way, reaction.id(),
						database.times().of(waiting.get(0).expiresAt().toEpochMilli()), database.application())
				.isEmpty()) && expire(reaction, spec, lane, waiting);
	}

	/**
	 * The notice is emitted in this transaction, so a durable reaction to it is recorded
	 * as the parts go.
	 */
	private boolean expire(Registration reaction, JoinSpec spec, long lane, List<Part> waiting) {
		delete(lane, waiting);
		Object key = spec.key().read(waiting.get(0).chemical(), true);
		reaction.announcer()
			.notice(spec.expired((key != PlainValues.MISSING) ? key : waiting.get(0).key(), place(waiting, spec)));
		return true;
	}

	private List<Part> parts(long lane) {
		return database.indexed()
			.query("SELECT id, chemical_key, chemical_type, expires_at, {chemical} FROM organic_join WHERE lane = ? AND {own} ORDER BY id",
					(row, number) -> {
						JoinWaits.StoredPart stored = new JoinWaits.StoredPart(row.getString("chemical_type"),
								database.format().read(row));
						return new Part(row.getLong("id"), row.getString("chemical_key"), stored, read(stored),
								database.times().read(row, "expires_at"));
					}, lane, database.application());
	}

	private Object read(JoinWaits.StoredPart part) {
		return payloads.json().read(part.type(), part.json(), Source.CALL);
	}

	/**
	 * One by one, since MySQL would lock the gaps around a range while the method runs.
	 */
	private void delete(long lane, List<Part> parts) {
		parts.forEach((part) -> database.indexed()
			.update("DELETE FROM organic_join WHERE lane = ? AND id = ?", lane, part.id()));
	}

	private record Part(long id, String key, JoinWaits.StoredPart stored, Object chemical, Instant expiresAt) {
	}

}
