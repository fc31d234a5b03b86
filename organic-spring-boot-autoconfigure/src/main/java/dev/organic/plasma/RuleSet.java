package dev.organic.plasma;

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

import dev.organic.plasma.internal.Rule;

/**
 * Reactions that change together, with an index of their own that never changes. An emit
 * reads the set once, so it meets exactly one version of each.
 */
final class RuleSet {

	private final PatternIndex index = new PatternIndex();

	private final Map<String, Reactor> byName = new HashMap<>();

	private final Map<Reactor, String> overridden = new HashMap<>();

	/**
	 * Adds a rule while the set is being made. Rules come in the order of their
	 * sequences.
	 */
	void add(Rule rule, Reactor reactor, List<Probe> probes) {
		index.add(reactor, probes);
		byName.put(rule.info().id(), reactor);
		if (rule.overrides() != null) {
			overridden.put(reactor, rule.overrides());
		}
	}

	@Nullable Reactor named(String id) {
		return byName.get(id);
	}

	PatternIndex index() {
		return index;
	}

	/** Merges the rules that apply to a chemical into the other reactions' candidates. */
	@Nullable Reactor[] addTo(@Nullable Reactor[] others, Object chemical, long horizon) {
		@Nullable Reactor[] own = index.find(chemical);
		return (own.length == 0) ? others : merge(others, own, chemical, horizon);
	}

	private @Nullable Reactor[] merge(@Nullable Reactor[] others, @Nullable Reactor[] own, Object chemical,
			long horizon) {
		List<Reactor> merged = new ArrayList<>(others.length + own.length);
		Set<String> silenced = new HashSet<>();
		for (Reactor rule : own) {
			if (rule != null && rule.sequence <= horizon) {
				merged.add(rule);
				String other = overridden.get(rule);
				if (other != null && rule.receiverOf(chemical) != null) {
					silenced.add(other);
				}
			}
		}
		merged.removeIf((rule) -> silenced.contains(rule.name()));
		Arrays.stream(others).filter(Objects::nonNull).forEach(merged::add);
		merged.sort(Comparator.comparingLong((reactor) -> reactor.sequence));
		return merged.toArray(Reactor[]::new);
	}

}
