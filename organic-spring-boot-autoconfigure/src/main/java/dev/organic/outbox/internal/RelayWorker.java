package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;

import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.Relay;
import dev.organic.delivery.internal.json.Source;

/**
 * The thread of one {@link Relay}. It leases the first rows of many lanes, has them sent
 * together, and deletes them together.
 */
final class RelayWorker {

	private static final int MAX_LANES = 1000;

	private static final int MAX_ROWS = 4000;

	/** How long the rows of an instance that has died wait for another. */
	private static final long LEASE_MILLIS = 5000;

	/**
	 * The least time from one batch to the next, so that a steady stream fills them. It
	 * is less after a few rows, and none after one.
	 */
	private static final long PACE_MILLIS = 30;

	private static final long PACE_MILLIS_A_ROW = 3;

	private static final long IDLE_MILLIS = 100;

	private static final long RETRY_MILLIS = 500;

	private final CountDownLatch stopped = new CountDownLatch(1);

	private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

	/** The lanes that must wait. A sweep finds any beyond the limit. */
	private final Set<Lane> putOff = new HashSet<>();

	private final Registration reaction;

	private final Relay relay;

	private final RowFailures failures;

	private final LeasedRows table;

	private final LaneQueue lanes;

	private final PausedReactions pauses;

	private final ObjLongConsumer<Lane> alarms;

	private final Consumer<Throwable> unreachable;

	private long putOffAt;

	/**
	 * Makes a worker.
	 * @param alarms offers a lane again in some milliseconds
	 * @param unreachable is told when the database cannot be used
	 */
	RelayWorker(Registration reaction, Relay relay, RowFailures failures, LaneQueue lanes, PausedReactions pauses,
			ObjLongConsumer<Lane> alarms, Consumer<Throwable> unreachable) {
		this.reaction = reaction;
		this.relay = relay;
		this.failures = failures;
		this.table = new LeasedRows(failures.table().database());
		this.lanes = lanes;
		this.pauses = pauses;
		this.alarms = alarms;
		this.unreachable = unreachable;
	}

	RelayWorker start() {
		new BareThreads("organic-relay-").newThread(this::work).start();
		return this;
	}

	CompletableFuture<Boolean> stop() {
		stopped.countDown();
		return ended;
	}

	private void work() {
		long pause = 0;
		while (stopped.getCount() > 0) {
			try {
				boolean ready = !stopped.await(pause, TimeUnit.MILLISECONDS) && reaction.ready().getAsBoolean();
				pause = ready ? turn(lanes.takeForRelay(reaction.id(), MAX_LANES, IDLE_MILLIS)) : IDLE_MILLIS;
			}
			catch (InterruptedException ex) {
				// It is stopped by its latch. This is left over from a reaction to a
				// notice.
			}
			catch (RuntimeException | Error ex) {
				unreachable.accept(ex);
				pause = RETRY_MILLIS;
			}
		}
		ended.complete(true);
	}

	/** Returns the pause before the next. */
	private long turn(List<Lane> taken) throws InterruptedException {
		long start = System.nanoTime();
		Batch batch = new Batch();
		if (!putOff.isEmpty() && start - putOffAt > TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS)) {
			putOff.forEach((lane) -> lanes.offer(lane, null, 0));
			putOff.clear();
		}
		try {
			if (!taken.isEmpty() && !pauses.isPaused(reaction.id())) {
				batch.run(taken);
			}
		}
		finally {
			taken.forEach((lane) -> lanes.relayed(lane, batch.more.contains(lane)));
		}
		if (taken.isEmpty() || !batch.more.isEmpty()) {
			return 0;
		}
		long pace = Math.min(PACE_MILLIS, PACE_MILLIS_A_ROW * (batch.rows.size() - 1));
		return (batch.rows.isEmpty() && !putOff.isEmpty()) ? IDLE_MILLIS
				: pace - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
	}

	private void putOff(Lane lane) {
		putOffAt = putOff.isEmpty() ? System.nanoTime() : putOffAt;
		if (putOff.size() < MAX_LANES) {
			putOff.add(lane);
		}
	}

	private final class Batch {

		private final IdentityHashMap<OutboxRow, Relay.Parcel> parcels = new IdentityHashMap<>();

		private final List<OutboxRow> rows = new ArrayList<>();

		/** The lanes that can go on at once. */
		private final Set<Lane> more = new HashSet<>();

		private long leasedUntil;

		void run(List<Lane> taken) throws InterruptedException {
			long now = failures.clock().millis();
			table.read(taken, Integer.highestOneBit(MAX_ROWS / taken.size()), now)
				.stream()
				.sorted(Comparator.comparingLong((run) -> run.lane().id()))
				.forEach(this::add);
			if (rows.isEmpty()) {
				return;
			}
			leasedUntil = failures.clock().millis() + LEASE_MILLIS;
			Set<Long> leased = table.lease(rows, now, leasedUntil);
			rows.removeIf((row) -> !leased.contains(row.id()));
			try {
				relay.send(List.copyOf(rows.stream()
					.collect(Collectors.groupingBy(OutboxRow::lane,
							Collectors.mapping(parcels::get, Collectors.toList())))
					.values()), this::goOn);
			}
			finally {
				finish();
			}
		}

		private void add(LeasedRows.Run run) {
			for (OutboxRow row : run.rows()) {
				try {
					Relay.Parcel parcel = new Relay.Parcel(
							failures.payloads().json().read(row.type(), row.payload(), Source.CALL),
							row.trace() != OutboxRow.Trace.NONE);
					if (!relay.takes(parcel)) {
						putOff(run.lane());
						return;
					}
					parcels.put(row, parcel);
					rows.add(row);
				}
				catch (RuntimeException unreadable) {
					fail(row, unreadable);
					return;
				}
			}
			if (run.more()) {
				more.add(run.lane());
			}
		}

		private boolean goOn() {
			long now = failures.clock().millis();
			if (leasedUntil - now < LEASE_MILLIS / 2) {
				table.renew(rows, leasedUntil, now + LEASE_MILLIS);
				leasedUntil = now + LEASE_MILLIS;
			}
			return stopped.getCount() > 0;
		}

		private void finish() {
			Map<Boolean, List<OutboxRow>> done = rows.stream()
				.collect(Collectors.partitioningBy((row) -> Objects.requireNonNull(parcels.get(row)).isDone()));
			List<OutboxRow> others = Objects.requireNonNull(done.get(false));
			table.finish(Objects.requireNonNull(done.get(true)), others, leasedUntil);
			Set<Lane> held = new HashSet<>();
			for (OutboxRow row : others) {
				Throwable failure = Objects.requireNonNull(parcels.get(row)).failure();
				if (held.add(row.lane()) && failure == null) {
					putOff(row.lane());
				}
				if (failure != null) {
					fail(row, failure);
				}
			}
			more.removeAll(held);
		}

		private void fail(OutboxRow row, Throwable failure) {
			reaction.info().failed(failure);
			alarms.accept(row.lane(), failures.failed(reaction, row, row.attempts() + 1, failure));
		}

	}

}
