package dev.organic.synapse.internal;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.synapse.internal.broker.SynapseLog;

/** Asks a synapse's parts how they are, and logs when that changes. */
final class PartFaults {

	private final Map<String, Supplier<@Nullable String>> parts = new LinkedHashMap<>();

	/** Only the thread that logs uses it. */
	private final Map<String, String> logged = new HashMap<>();

	private final String channel;

	PartFaults(String channel) {
		this.channel = channel;
	}

	/** Comes before any thread asks. */
	void add(String part, Supplier<@Nullable String> fault) {
		parts.put(part, fault);
	}

	/** Returns the faults by their parts. */
	Map<String, String> now() {
		Map<String, String> faults = new LinkedHashMap<>();
		parts.forEach((part, fault) -> faults.computeIfAbsent(part, (same) -> fault.get()));
		return faults;
	}

	/**
	 * The reason may vary from try to try, so only a missing right gets a further line.
	 */
	void logChanges() {
		Map<String, String> faults = now();
		faults.forEach((part, fault) -> {
			String before = logged.put(part, fault);
			if (before == null || (!before.equals(fault) && fault.contains("lacks the right"))) {
				SynapseLog.get()
					.warn("On the channel " + channel + ", the part '" + part + "' is down, and keeps trying. "
							+ fault);
			}
		});
		for (String part : List.copyOf(logged.keySet())) {
			if (!faults.containsKey(part)) {
				logged.remove(part);
				SynapseLog.get().info("On the channel " + channel + ", the part '" + part + "' works again.");
			}
		}
	}

}
