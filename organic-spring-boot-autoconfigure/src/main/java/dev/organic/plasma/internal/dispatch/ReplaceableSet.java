package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Predicate;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.index.IndexEntry;
import dev.organic.plasma.internal.index.IndexNode;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.PatternIndex;

/**
 * The replaceable reactions, in an index of their own. A change touches only the entries
 * that it names. An emit looks its candidates up again if a change was under way
 * meanwhile, so it meets exactly one version of each, and takes no lock.
 */
final class ReplaceableSet {

	private final PatternIndex index = new PatternIndex();

	/** Only its stamps are used by readers. */
	private final StampedLock changes = new StampedLock();

	// The rest is guarded by the owner's lock.

	private final Map<String, Version> byId = new HashMap<>();

	private long versions;

	@Nullable IndexedSubscription named(String id) {
		Version current = byId.get(id);
		return (current != null) ? current.subscription : null;
	}

	List<IndexedSubscription> all() {
		return byId.values().stream().map((version) -> version.subscription).toList();
	}

	/** By the id of each that does not run for a chemical, who overrides it. */
	Map<String, String> overriddenFor(Object chemical) {
		return open(index.find(chemical), Long.MAX_VALUE).stream()
			.filter((version) -> version.overridesAnother(chemical))
			.collect(Collectors.toMap((version) -> version.overrides, (version) -> version.subscription.name(),
					(first, other) -> first));
	}

	boolean isEmpty() {
		return byId.isEmpty();
	}

	void change(List<Version> put, List<String> removed) {
		long stamp = changes.writeLock();
		try {
			removed.forEach((id) -> close(byId.remove(id)));
			for (Version version : put) {
				version.sequence = ++versions;
				version.nodes = index.add(version, version.probes);
				close(byId.put(version.subscription.name(), version));
			}
		}
		finally {
			changes.unlockWrite(stamp);
		}
	}

	private static void close(@Nullable Version version) {
		if (version != null) {
			version.open = false;
			version.nodes.forEach(IndexNode::entryClosed);
		}
	}

	PatternIndex index() {
		return index;
	}

	/** Merges those that apply to a chemical into the other reactions' candidates. */
	@Nullable IndexEntry[] addTo(@Nullable IndexEntry[] others, Object chemical, long horizon) {
		while (true) {
			long stamp = changes.tryOptimisticRead();
			@Nullable IndexEntry[] own = index.find(chemical);
			List<Version> current = (own.length == 0) ? List.of() : open(own, horizon);
			if (changes.validate(stamp)) {
				return current.isEmpty() ? others : merge(others, current, chemical);
			}
			// A change takes microseconds, unless its thread has lost its core.
			LockSupport.parkNanos(1000);
		}
	}

	private static List<Version> open(@Nullable IndexEntry[] found, long horizon) {
		List<Version> open = new ArrayList<>(found.length);
		for (IndexEntry candidate : found) {
			if (candidate instanceof Version version && version.open && version.subscription.sequence <= horizon) {
				open.add(version);
			}
		}
		return open;
	}

	private static IndexEntry[] merge(@Nullable IndexEntry[] others, List<Version> own, Object chemical) {
		List<IndexedSubscription> applying = new ArrayList<>(own.size());
		Set<String> silenced = new HashSet<>();
		for (Version version : own) {
			applying.add(version.subscription);
			if (version.overridesAnother(chemical)) {
				silenced.add(version.overrides);
			}
		}
		applying.removeIf((subscription) -> silenced.contains(subscription.name()));
		List<IndexEntry> merged = new ArrayList<>(applying);
		Arrays.stream(others).filter(Objects::nonNull).forEach(merged::add);
		merged.sort(Comparator.comparingLong(IndexEntry::sequence));
		return merged.toArray(IndexEntry[]::new);
	}

	/**
	 * One version of a reaction. Its subscription stays open after it is replaced, for
	 * the emits that have already found it.
	 */
	static final class Version implements IndexEntry {

		private final IndexedSubscription subscription;

		private final List<IndexProbe> probes;

		private final @Nullable String overrides;

		private final Predicate<Object> overridesFor;

		private List<IndexNode> nodes = List.of();

		private long sequence;

		private volatile boolean open = true;

		Version(IndexedSubscription subscription, List<IndexProbe> probes, @Nullable String overrides,
				Predicate<Object> overridesFor) {
			this.overridesFor = overridesFor;
			this.subscription = subscription;
			this.probes = probes;
			this.overrides = overrides;
		}

		boolean overridesAnother(Object chemical) {
			return overrides != null && subscription.callFor(chemical) != null && overridesFor.test(chemical);
		}

		@Override
		public long sequence() {
			return sequence;
		}

		@Override
		public boolean isOpen() {
			return open;
		}

		@Override
		public boolean matches(Object chemical) {
			return subscription.matches(chemical);
		}

	}

}
