package dev.organic.synapse.internal.receive;

import java.util.LinkedHashSet;
import java.util.Set;

import dev.organic.synapse.internal.wire.WireEvent;

/** The last events that this instance has had, where no database remembers them. */
final class RecentIds {

	private static final int CAPACITY = 10_000;

	private final Set<String> ids = new LinkedHashSet<>();

	/** Runs a delivery unless one of this event has succeeded. */
	void once(WireEvent event, Runnable delivery) {
		// A tool that copies a record may keep its id for another type.
		String id = event.uniqueId() + " " + event.type();
		synchronized (this) {
			if (ids.contains(id)) {
				return;
			}
		}
		delivery.run();
		synchronized (this) {
			if (ids.add(id) && ids.size() > CAPACITY) {
				ids.remove(ids.iterator().next());
			}
		}
	}

}
