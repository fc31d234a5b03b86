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

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.index.IndexEntry;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.PatternIndex;

/**
 * Reactions that change together, with an index of their own that never changes. An emit
 * reads the set once, so it meets exactly one version of each.
 */
final class ReplaceableSet {

	private final PatternIndex index = new PatternIndex();

	private final Map<String, IndexedSubscription> byName = new HashMap<>();

	private final Map<IndexedSubscription, String> overridden = new HashMap<>();

	/**
	 * Adds a reaction while the set is being made. They come in the order of their
	 * sequences.
	 */
	void add(ReplaceableReaction reaction, IndexedSubscription subscription, List<IndexProbe> probes) {
		index.add(subscription, probes);
		byName.put(reaction.info().id(), subscription);
		if (reaction.overrides() != null) {
			overridden.put(subscription, reaction.overrides());
		}
	}

	@Nullable IndexedSubscription named(String id) {
		return byName.get(id);
	}

	PatternIndex index() {
		return index;
	}

	/** Merges those that apply to a chemical into the other reactions' candidates. */
	@Nullable IndexEntry[] addTo(@Nullable IndexEntry[] others, Object chemical, long horizon) {
		@Nullable IndexEntry[] own = index.find(chemical);
		return (own.length == 0) ? others : merge(others, own, chemical, horizon);
	}

	private @Nullable IndexEntry[] merge(@Nullable IndexEntry[] others, @Nullable IndexEntry[] own, Object chemical,
			long horizon) {
		List<IndexedSubscription> applying = new ArrayList<>(own.length);
		Set<String> silenced = new HashSet<>();
		for (IndexEntry candidate : own) {
			if (candidate instanceof IndexedSubscription subscription && subscription.sequence <= horizon) {
				applying.add(subscription);
				String other = overridden.get(subscription);
				if (other != null && subscription.callFor(chemical) != null) {
					silenced.add(other);
				}
			}
		}
		applying.removeIf((subscription) -> silenced.contains(subscription.name()));
		List<IndexEntry> merged = new ArrayList<>(applying);
		Arrays.stream(others).filter(Objects::nonNull).forEach(merged::add);
		merged.sort(Comparator.comparingLong(IndexEntry::sequence));
		return merged.toArray(IndexEntry[]::new);
	}

}
