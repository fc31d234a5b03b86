package dev.organic.synapse.internal.send;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import dev.organic.synapse.internal.broker.Partitions;
import dev.organic.synapse.internal.wire.WireEvent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class RelayPatienceTests {

	private final Partitions partitions = new Partitions(3, List.of());

	private final RelayPatience patience = new RelayPatience((topic) -> true, (topic) -> partitions);

	private WireEvent eventOn(int partition) {
		String key = IntStream.range(0, 100)
			.mapToObj((n) -> "k" + n)
			.filter((each) -> partitions.of(each) == partition)
			.findFirst()
			.orElseThrow();
		return new WireEvent("shop", key, Map.of(), Map.of(), null);
	}

	private List<Integer> worthTrying() {
		return IntStream.range(0, 3).filter((each) -> patience.isWorthTrying(eventOn(each))).boxed().toList();
	}

	@Test
	void silentPartitionsRestTogetherUntilOneAnswers() {
		patience.ranOut(List.of(eventOn(1)));
		await().until(() -> patience.isWorthTrying(eventOn(1)));
		patience.ranOut(List.of(eventOn(2)));
		assertThat(worthTrying()).containsExactly(0);
		patience.acknowledged(eventOn(1));
		assertThat(worthTrying()).containsExactly(0, 1);
	}

}
