package dev.organic.outbox.internal;

import java.util.List;

import dev.organic.plasma.internal.monitor.HeldCalls;

/** The waits of one durable reaction, for people to look at. */
record StoredWaits(String reaction, Backlogs backlogs, RowListing listing) implements HeldCalls {

	@Override
	public long count() {
		return backlogs.scheduled().getOrDefault(reaction, 0L);
	}

	@Override
	public List<Held> list(int offset, int limit) {
		return listing.scheduled(reaction, offset, limit)
			.stream()
			.map((call) -> new Held(call.key(), List.of(call.chemical()), List.of(), call.dueAt().toEpochMilli()))
			.toList();
	}

}
