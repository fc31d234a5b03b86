package dev.organic.synapse.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

import dev.organic.delivery.internal.PageLimit;
import dev.organic.synapse.DeadLetters;

/** The {@link DeadLetters} of all open synapses. */
record KafkaDeadLetters(Supplier<List<ChannelLetters>> channels) implements DeadLetters {

	@Override
	public long count() {
		return channels.get().stream().mapToLong((channel) -> channel.ids().size()).sum();
	}

	@Override
	public List<Entry> list(int offset, int limit) {
		PageLimit.check(offset, limit);
		List<Entry> page = new ArrayList<>();
		long skip = offset;
		for (ChannelLetters channel : channels.get()) {
			List<String> ids = channel.ids();
			page.addAll(channel.entries(ids.stream().skip(skip).limit((long) limit - page.size()).toList()));
			skip = Math.max(0, skip - ids.size());
		}
		return page;
	}

	@Override
	public boolean retry(String id) {
		return channels.get().stream().anyMatch((channel) -> channel.retry(id));
	}

	@Override
	public long retryAll() {
		return channels.get().stream().mapToLong(ChannelLetters::retryAll).sum();
	}

	@Override
	public boolean discard(String id) {
		return channels.get().stream().anyMatch((channel) -> channel.discard(id));
	}

}
