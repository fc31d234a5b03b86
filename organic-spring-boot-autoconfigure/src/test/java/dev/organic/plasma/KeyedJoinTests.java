package dev.organic.plasma;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

class KeyedJoinTests {

	private static final List<String> PARTS = List.of("paid", "packed");

	private final List<Object> seen = new CopyOnWriteArrayList<>();

	private static Chemical part(String type, Object id) {
		return Chemical.of(type).with("id", id);
	}

	@Test
	void firesOnceForEachKeyEvenWhenPartsRace() {
		Plasma plasma = Plasma.create();
		Queue<Object> shipped = new ConcurrentLinkedQueue<>();
		plasma.onAll(PARTS, "id", Duration.ofHours(1), (parts) -> shipped.add(parts.get(0).get("id")));
		Races.run(() -> IntStream.range(0, 5000).forEach((id) -> plasma.emit(part("paid", id))),
				() -> IntStream.range(0, 5000).forEach((id) -> plasma.emit(part("packed", (long) id))));
		plasma.emit(part("packed", 1));
		assertThat(shipped.stream().sorted().toList()).isEqualTo(IntStream.range(0, 5000).boxed().toList());
	}

	@Test
	void keyWhoseTimeRunsOutIsReportedAndForgotten() {
		Plasma plasma = Plasma.create();
		plasma.on("plasma/joinExpired",
				(notice) -> seen.add(List.of(notice.get("key"), notice.get("seen"), notice.get("missing"))));
		plasma.onAll(PARTS, "id", Duration.ofMillis(30), seen::add);
		plasma.emit(part("paid", "A"));
		await().until(() -> seen.size() == 1);
		plasma.emit(part("packed", "A"));
		await().until(() -> seen.size() == 2);
		assertThat(seen).containsExactly(List.of("A", List.of("paid"), List.of("packed")),
				List.of("A", List.of("packed"), List.of("paid")));
	}

	@Test
	void openJoinsAreBoundedAndAPartNeedsItsKey() {
		Plasma plasma = Plasma.builder().maxOpenJoins(1).build();
		plasma.onAll(PARTS, "id", Duration.ofHours(1), seen::add);
		plasma.emit(part("paid", 1));
		assertThatIllegalStateException().isThrownBy(() -> plasma.emit(part("paid", 2)))
			.withMessageContaining("max-open-joins");
		assertThatIllegalArgumentException().isThrownBy(() -> plasma.emit("paid"))
			.withMessageContaining("cannot be keyed by 'id'");
		plasma.emit(part("packed", 1));
		assertThat(seen).hasSize(1);
	}

	@Test
	void earlierPartsSurviveAFailureOfTheReaction() {
		Plasma plasma = Plasma.create();
		plasma.onAll(PARTS, "id", Duration.ofHours(1), (parts) -> {
			seen.add(parts);
			Objects.checkIndex(1, seen.size());
		});
		plasma.emit(part("paid", 1));
		assertThatExceptionOfType(IndexOutOfBoundsException.class).isThrownBy(() -> plasma.emit(part("packed", 1)));
		plasma.emit(part("packed", 1));
		assertThat(seen).hasSize(2);
	}

}
