package dev.organic.synapse.internal.share;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

/**
 * What the store's topic says of each slot: the write with the latest {@link Stamp}.
 * <p>
 * That is nearly always the slot's last record. Where an earlier write has come after it,
 * as a resend may, the slot is <em>misordered</em>. Compaction would keep the wrong one,
 * so the right one has to be written again. Not thread-safe.
 */
final class SharedLog {

	/** How many empty slots are remembered, so that a late write does not refill them. */
	private static final int MAX_EMPTY = 50_000;

	/**
	 * Of one slot's writes that had no stamp, and so are known again only by their ids.
	 */
	private static final int MAX_REPLACED = 8;

	/** Whoever wrote too late mends the slot. Others give it this long. */
	private static final long GRACE_MILLIS = 1500;

	/**
	 * The key of a plain store. Once its one chemical has expired, no write can refill
	 * it.
	 */
	private static final Pattern SINGLE_USE = Pattern.compile("[0-9a-f-]{36}");

	private final Map<String, Entry> filled = new HashMap<>();

	private final Map<String, Entry> emptied = new LinkedHashMap<>();

	/** When each misordered slot is to be mended, by {@link System#nanoTime}. */
	private final Map<String, Long> misordered = new HashMap<>();

	private Instant forgottenUntil = Instant.MIN;

	@Nullable LoggedWrite latest(String key) {
		Entry entry = entryOf(key);
		return (entry != null) ? entry.write() : null;
	}

	private @Nullable Entry entryOf(String key) {
		Entry entry = filled.get(key);
		return (entry != null) ? entry : emptied.get(key);
	}

	/** Takes note of a slot's next record, and tells whether that is its latest write. */
	boolean follow(String key, LoggedWrite write) {
		Entry entry = entryOf(key);
		if (entry == null) {
			put(key, new Entry(write, List.of()));
			return true;
		}
		LoggedWrite latest = entry.write();
		boolean same = !write.stamp().id().isEmpty() && write.stamp().id().equals(latest.stamp().id());
		if (same) {
			put(key, new Entry(write.stamp().isAfter(latest.stamp()) ? latest.with(write.stamp()) : latest,
					entry.replaced()));
		}
		else if (write.stamped() ? write.stamp().isAfter(latest.stamp())
				: !entry.replaced().contains(write.stamp().id())) {
			put(key, new Entry(write.stamped() ? write : write.with(write.stamp().after(latest.stamp(), 1)),
					entry.withLatestReplaced()));
		}
		else {
			refuse(key, entry, write);
			return false;
		}
		misordered.remove(key);
		return true;
	}

	private void refuse(String key, Entry entry, LoggedWrite late) {
		LoggedWrite latest = entry.write();
		if (!late.stamped()) {
			// An instance that has not seen it before has put it just after the latest.
			put(key, new Entry(latest.with(latest.stamp().after(latest.stamp(), 100)), entry.replaced()));
		}
		if (late.removes() && latest.removes()) {
			misordered.remove(key);
		}
		else if (latest.removes() || latest.content() != null) {
			long grace = late.own() ? 0 : GRACE_MILLIS + ThreadLocalRandom.current().nextLong(GRACE_MILLIS);
			misordered.put(key, System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(grace));
		}
	}

	private void put(String key, Entry entry) {
		emptied.remove(key);
		Entry before = filled.remove(key);
		if (entry.write().content() != null) {
			filled.put(key, entry);
		}
		else if (before == null || !before.hasExpired() || !SINGLE_USE.matcher(key).matches()) {
			emptied.put(key, entry);
		}
		if (emptied.size() > MAX_EMPTY) {
			Iterator<Map.Entry<String, Entry>> oldest = emptied.entrySet().iterator();
			Map.Entry<String, Entry> forgotten = oldest.next();
			Instant time = Collections.min(List.of(forgotten.getValue().write().stamp().time(), Instant.now()));
			forgottenUntil = time.isAfter(forgottenUntil) ? time : forgottenUntil;
			misordered.remove(forgotten.getKey());
			oldest.remove();
		}
	}

	/** Forgets a slot of which the topic has no record any more. */
	void drop(String key) {
		filled.remove(key);
		misordered.remove(key);
	}

	/** Of removals before this time, some are no longer known. */
	Instant forgottenUntil() {
		return forgottenUntil;
	}

	/** Returns the slots that have a chemical. */
	Map<String, LoggedWrite> filled() {
		return filled.entrySet()
			.stream()
			.collect(Collectors.toMap(Map.Entry::getKey, (each) -> each.getValue().write()));
	}

	boolean hasMisordered() {
		long now = System.nanoTime();
		return misordered.values().stream().anyMatch((due) -> now - due >= 0);
	}

	/**
	 * Returns the writes that are due to be repeated. They fall due again after a time.
	 */
	Map<String, LoggedWrite> takeMisordered(Duration again) {
		long now = System.nanoTime();
		Map<String, LoggedWrite> due = new HashMap<>();
		misordered.replaceAll((key, time) -> {
			LoggedWrite latest = latest(key);
			if (now - time < 0 || latest == null) {
				return time;
			}
			due.put(key, latest);
			return now + again.toNanos();
		});
		return due;
	}

	private record Entry(LoggedWrite write, List<String> replaced) {

		boolean hasExpired() {
			return write.content() != null && write.content().isExpired();
		}

		List<String> withLatestReplaced() {
			return (write.stamped() || write.stamp().id().isEmpty()) ? replaced
					: Stream.concat(Stream.of(write.stamp().id()), replaced.stream()).limit(MAX_REPLACED).toList();
		}

	}

}
