package dev.organic.outbox;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.ScriptedCalls.Cancel;
import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Reactions that share the order of their keys. */
abstract class LaneSuite extends ScriptedSuite {

	private static final String[] SHARED = in("orders");

	LaneSuite(String url) {
		super(url);
	}

	/** An empty name leaves each reaction in its own lane. */
	private static String[] in(String lane, String... more) {
		return Stream.concat(Stream.of("create.lane=" + lane, "cancel.lane=" + lane), Stream.of(more))
			.toArray(String[]::new);
	}

	@Test
	void cancelWaitsForItsCreateOnAnotherInstanceAndOtherKeysDoNot() {
		calls.script = (what, effects) -> {
			if (what.equals("create")) {
				Races.pass(calls.release);
			}
		};
		emit(instance(in("orders", NO_POLL)), new Create(7, "create"));
		assertOnlyBegun("create");
		emit(instance(in("orders", NO_POLL)), new Cancel(7L, "cancel"), new Cancel(8, "other"));
		assertOnlyBegun("create", "other");
		calls.release.countDown();
		await().untilAsserted(() -> assertThat(calls.begun).containsExactly("create", "other", "cancel"));
	}

	@Test
	void deadLetterHoldsBackItsKeyInTheWholeLane() {
		calls.script = (what, effects) -> assertThat(what).isNotEqualTo("create");
		Instance instance = instance(in("orders", NO_POLL));
		emit(instance, new Create("a", "create"), new Cancel("a", "cancel"));
		long dead = awaitDeadLetter(instance).id();
		assertThat(instance.outbox().list(0, 9)).extracting(Outbox.Entry::state)
			.containsExactly(Outbox.State.DEAD, Outbox.State.WAITING);
		assertThat(instance.outbox().discard(dead)).isTrue();
		awaitEffects("cancel");
	}

	@Test
	void instancesRunALaneInOrderWithEachReactionsOwnPolicy() {
		List<Instance> instances = List.of(instance(in("orders", "create.batch=8")),
				instance(in("orders", "cancel.concurrency=1")));
		IntStream.range(0, 30).forEach((round) -> emit(instances.get(round % 2), 10, (i) -> step(10 * round + i, 7)));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(300);
	}

	@Test
	void retryDoesNotWaitForTheRateOfTheCallBehindIt() {
		calls.script = (what, effects) -> assertThat(what.equals("create") && calls.runsOf(what) == 1).isFalse();
		Instance instance = instance(in("orders", NO_POLL, "cancel.rate=1/h", "create.backoff=1s"));
		emit(instance, 3, (n) -> new Cancel(n, "cancel"));
		awaitEffects("cancel");
		emit(instance, new Create("a", "create"));
		await().until(() -> instance.outbox().list(2, 1).get(0).attempts() == 1);
		emit(instance, new Cancel("a", "behind"));
		awaitEffects("cancel", "create");
	}

	@ParameterizedTest(name = "from ''{0}'' to ''{1}''")
	@CsvSource({ "'', orders", "orders, sales", "'', create" })
	void rowsThatWaitKeepTheirOrderWhenTheLaneChanges(String before, String after) {
		emit(instance(in(before, RECORD_ONLY)), 80, (n) -> step(n, 4));
		emit(instance(in(after, RECORD_ONLY)), 40, (n) -> step(80 + n, 4));
		Races.run(() -> instance(in(after)), () -> instance(in(after)));
		awaitEmptyOutbox();
		assertOnceAndInKeyOrder(120);
	}

	@Test
	void reactionThatLeavesALaneKeepsItsOwnOrder() {
		calls.script = (what, effects) -> assertThat(what).isNotEqualTo("dead");
		Instance before = instance(SHARED);
		emit(before, new Create("a", "dead"), new Cancel("a", "first"), new Create("a", "held"));
		awaitDeadLetter(before);
		before.context().close();
		emit(instance("create.lane=orders"), new Cancel("a", "second"));
		awaitEffects("first", "second");
		assertThat(count("organic_outbox")).isEqualTo(2);
	}

	@Test
	void newRowWaitsForOneThatAnInstanceWithoutTheLaneIsRunningOrHasGivenUp() {
		calls.script = (what, effects) -> {
			assertThat(what).isNotEqualTo("dead");
			if (what.equals("slow")) {
				Races.pass(calls.release);
			}
		};
		Instance fresh = instance(in("orders", NO_POLL, "organic.outbox.listen=false"));
		Instance old = instance(NO_POLL, "organic.outbox.listen=false", "create.attempts=1");
		emit(old, new Create("a", "slow"), new Create("b", "dead"));
		awaitDeadLetter(old);
		emit(fresh, new Cancel("a", "after slow"), new Cancel("b", "after dead"));
		assertOnlyBegun("slow", "dead");
		calls.release.countDown();
		awaitEffects("slow", "after slow");
		assertThat(fresh.outbox().counts()).isEqualTo(new Outbox.Counts(1, 1, 1, 0));
	}

	@Test
	void joinsInOneLaneKeepTheirOwnPartsWhichWereThereBeforeTheLane() {
		Instance before = start(Joins.class);
		emit(before, new Create("a", "created"), new Create("b", "alone"));
		awaitEmptyOutbox();
		before.context().close();
		Instance after = start(Joins.class, "lane=orders");
		emit(after, new Cancel("a", "cancelled"), new Create("c", "alone too"));
		awaitEmptyOutbox();
		assertThat(effects()).containsExactlyInAnyOrder("one created cancelled", "two created cancelled");
		jdbc.sql("UPDATE organic_join SET expires_at = ?").param(column(Instant.now().minusSeconds(60))).update();
		await().untilAsserted(() -> assertThat(effects()).filteredOn((what) -> what.startsWith("expired"))
			.containsExactlyInAnyOrder("expired b", "expired b", "expired c", "expired c"));
		assertThat(count("organic_join")).isZero();
	}

	/** The keys are of kinds whose labels do and do not spell them exactly. */
	private static Object step(int n, int keys) {
		Object key = switch (n % keys) {
			case 0 -> "7";
			case 1 -> 7;
			case 2 -> "x".repeat(300) + "\n";
			default -> List.of("order", n % keys);
		};
		return (n / keys % 3 == 1) ? new Cancel(key, numbered(n, keys)) : new Create(key, numbered(n, keys));
	}

	@DeliveryPolicy(lane = "${lane:}")
	record Joins(Effects effects) {

		@Reaction(delivery = Delivery.DURABLE, key = "key", within = "30m")
		void one(Create create, Cancel cancel) {
			effects.add("one " + create.what() + " " + cancel.what());
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key", within = "30m")
		void two(Create create, Cancel cancel) {
			effects.add("two " + create.what() + " " + cancel.what());
		}

		@Reaction("plasma/joinExpired")
		void expired(Chemical notice) {
			effects.add("expired " + notice.get("key"));
		}

	}

}
