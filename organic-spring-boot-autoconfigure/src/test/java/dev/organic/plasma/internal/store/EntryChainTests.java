package dev.organic.plasma.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

class EntryChainTests {

	/** Removed entries come back in any order, as they do when transactions roll back. */
	@ParameterizedTest
	@ValueSource(ints = { 3, 20, 300 })
	void givesTheOldestFirstAsASortedMapDoes(int tide) {
		Random random = new Random(tide);
		Chain chain = new Chain();
		TreeMap<Long, StoreEntry> model = new TreeMap<>();
		List<StoreEntry> removed = new ArrayList<>();
		int emptied = 0;
		for (int step = 1; step <= 30_000; step++) {
			boolean rising = step / tide % 3 == 0;
			if (model.isEmpty() || random.nextInt(10) < (rising ? 9 : 1)) {
				StoreEntry entry = (!removed.isEmpty() && random.nextInt(4) == 0)
						? removed.remove(random.nextBoolean() ? removed.size() - 1 : random.nextInt(removed.size()))
						: entry(step);
				chain.add(entry);
				model.put(entry.sequence, entry);
			}
			else {
				StoreEntry entry = List.copyOf(model.values())
					.get(random.nextBoolean() ? 0 : random.nextInt(model.size()));
				EntryChain.unlink(entry);
				removed.add(model.remove(entry.sequence));
				emptied += model.isEmpty() ? 1 : 0;
			}
			if (random.nextInt(5) == 0) {
				int limit = random.nextBoolean() ? 1 + random.nextInt(4) : Integer.MAX_VALUE;
				assertThat(chain.head(limit)).isEqualTo(model.values().stream().limit(limit).toList());
				assertThat(chain.size()).isEqualTo(model.size());
			}
		}
		assertThat(chain.emptied).isPositive().isEqualTo(emptied);
	}

	private static StoreEntry entry(long sequence) {
		StoreEntry entry = new StoreEntry("chemical", 0, StoreEntry.NEVER);
		entry.sequence = sequence;
		return entry;
	}

	private static final class Chain extends EntryChain {

		private int emptied;

		@Override
		void emptied() {
			emptied++;
		}

	}

}
