package dev.organic.synapse;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

@Tag("slow")
class WaitsAcrossCellsTests extends Channels {

	private static Chemical of(String type, String key) {
		return Chemical.of(type).with("key", key);
	}

	@Test
	void eventOfAnotherCellStartsAndCancelsAWait() {
		Instance shop = start("shop", Deadlines.class, "in=order.*", ownDatabase()).connected();
		Instance till = start("till", Idle.class, "out=order.*", PLAIN).connected();
		Stream.of(of("order.placed", "k"), of("order.paid", "k"), of("order.placed", "k").with("n", 2))
			.forEach(till.plasma()::emit);
		eventually(
				() -> assertThat(shop.bean(Outbox.class).scheduled(0, 9)).extracting((call) -> call.chemical().get("n"))
					.containsExactly(2));
	}

	@Test
	void sharedChemicalCancelsOnceInACellAndNotAgainInEachInstance() {
		String[] settings = { "share=order.paid", ownDatabase() };
		Instance first = start("shop", Deadlines.class, settings).connected();
		Stream.of("own", "other").forEach((key) -> first.plasma().emit(of("order.placed", key)));
		first.plasma().store(of("order.paid", "own"));
		start("till", Idle.class, "share=order.paid", PLAIN).connected().plasma().store(of("order.paid", "other"));
		eventually(() -> assertThat(first.bean(Outbox.class).scheduled()).isZero());

		Stream.of("own", "other").forEach((key) -> first.plasma().emit(of("order.placed", key)));
		Instance second = start("shop", Deadlines.class, settings).connected();
		eventually(() -> assertThat(second.bean(Deadlines.class).paid).hasSize(2));
		assertThat(first.bean(Outbox.class).scheduled()).isEqualTo(2);
	}

	static class Deadlines {

		final List<Object> paid = new CopyOnWriteArrayList<>();

		@Reaction(pattern = "order.placed", key = "key", after = "1h", unless = "order.paid",
				delivery = Delivery.DURABLE)
		void unpaid() {
		}

		@Reaction("order.paid")
		void paid(Chemical order) {
			paid.add(order.get("key"));
		}

	}

}
