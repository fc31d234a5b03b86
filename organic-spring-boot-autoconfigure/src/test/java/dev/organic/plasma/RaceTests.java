package dev.organic.plasma;

import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;

class RaceTests {

	private static final int ROUNDS = 2000;

	@Test
	void reactionThatRacesStoresGetsEachOnceAndInOrder() {
		for (int round = 0; round < ROUNDS; round++) {
			Plasma plasma = Plasma.create();
			List<Object> seen = new CopyOnWriteArrayList<>();
			Races.run(() -> IntStream.range(0, 20).forEach((n) -> plasma.store(Chemical.of("a").with("n", n))),
					() -> plasma.on("a", (chemical) -> seen.add(chemical.get("n"))));
			assertThat(seen).isEqualTo(IntStream.range(0, 20).boxed().toList());
		}
	}

	@Test
	void onceFiresOnceFromTwoThreads() {
		Plasma plasma = Plasma.create();
		for (int round = 0; round < ROUNDS; round++) {
			AtomicInteger calls = new AtomicInteger();
			plasma.once("a", (chemical) -> calls.incrementAndGet());
			Races.run(() -> plasma.emit("a"), () -> plasma.emit("a"));
			assertThat(calls).hasValue(1);
		}
	}

	@Test
	void twoThreadsNeverTakeTheSameChemical() {
		Plasma plasma = Plasma.create();
		IntStream.range(0, 20_000).forEach((n) -> plasma.store(Chemical.of("job").with("n", n)));
		Queue<Object> taken = new ConcurrentLinkedQueue<>();
		Runnable worker = () -> Stream.generate(() -> plasma.take("job"))
			.takeWhile(Optional::isPresent)
			.forEach((job) -> taken.add(job.get().get("n")));
		Races.run(worker, worker);
		assertThat(taken).hasSize(20_000);
		assertThat(Set.copyOf(taken)).hasSize(20_000);
	}

	@Test
	void lookUpNeverFallsBetweenTheHalvesOfAnOverride() {
		Plasma plasma = Plasma.create();
		IntStream.range(0, 50).forEach((id) -> plasma.store(Chemical.of("price").with("id", id)));
		Runnable writer = () -> IntStream.range(0, 20_000)
			.forEach((n) -> plasma.storeAndOverride(Chemical.of("price").with("id", 7), "id"));
		Races.run(writer, writer, () -> IntStream.range(0, 20_000)
			.forEach((n) -> assertThat(plasma.getAll("{type: price, id: 7}")).hasSize(1)));
		assertThat(plasma.getAll("price")).hasSize(50);
	}

	@Test
	void reactionClosedFromAnotherThreadDuringAnEmitIsNotCalled() {
		Plasma plasma = Plasma.create();
		CountDownLatch emitting = new CountDownLatch(1);
		CountDownLatch closed = new CountDownLatch(1);
		plasma.on("a", (chemical) -> {
			emitting.countDown();
			Races.pass(closed);
		});
		Subscription second = plasma.answer("a", (chemical) -> "called");
		Races.run(() -> assertThat(plasma.emit("a")).isEmpty(), () -> {
			Races.pass(emitting);
			second.close();
			closed.countDown();
		});
	}

	@Test
	void steadyReactionMissesNothingWhileOthersComeAndGo() {
		Plasma plasma = Plasma.create();
		plasma.answer("{type: Key, id: 1}", (chemical) -> "steady");
		Races.run(() -> IntStream.range(0, 200_000)
			.forEach((n) -> assertThat(plasma.emit(new Key(1))).containsExactly("steady")), () -> {
				for (int round = 0; round < 300; round++) {
					IntStream.range(0, 100)
						.mapToObj(
								(n) -> plasma.on(
										"{type: Key" + ((n % 5 == 0) ? "*" : "")
												+ ((n % 2 == 0) ? ", id: " + n / 4 : ", f" + n + ": 1") + "}",
										(chemical) -> {
										}))
						.toList()
						.forEach(Subscription::close);
				}
			});
	}

	@Test
	void gettersAndReactionsRunWithNoLockHeld() {
		Plasma plasma = Plasma.create();
		AtomicInteger calls = new AtomicInteger();
		Runnable fromAnotherThread = () -> Races.run(() -> {
			plasma.storeAndOverride("other");
			plasma.on("other", (chemical) -> calls.incrementAndGet()).close();
		});
		IntStream.range(0, 10).forEach((n) -> plasma.storeAndOverride(new Calling(n, fromAnotherThread), "id"));
		plasma.on("{type: Calling, id: 3}", (chemical) -> fromAnotherThread.run());
		assertThat(plasma.take("{type: Calling, id: 3}")).isPresent();
		assertThat(calls).hasValueGreaterThan(10);
	}

	@Test
	void replayThatWaitsForAnotherThreadsEmitDoesNotDeadlock() {
		Plasma plasma = Plasma.create();
		List<String> seen = new CopyOnWriteArrayList<>();
		plasma.store("a.stored");
		plasma.on("a.*", (chemical) -> {
			seen.add(chemical.type());
			if (seen.size() == 1) {
				Races.run(() -> plasma.emit("a.live"));
			}
		});
		assertThat(seen).containsExactly("a.stored", "a.live");
	}

	record Key(int id) {
	}

	record Calling(int id, Runnable call) {

		@Override
		public int id() {
			call.run();
			return id;
		}

	}

}
