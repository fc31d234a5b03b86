package dev.organic.outbox.internal;

import java.util.List;

import org.junit.jupiter.api.Test;

import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DurableDelivery.Registration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.mockito.BDDMockito.given;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.withSettings;

/** The limit on the keys in memory, which nothing outside the queue can see. */
class LaneQueueTests {

	private static final int CAPACITY = 10_000;

	@Test
	void keysThatAFastReactionHandsToASlowOneInItsLaneStayWithinTheLimit() {
		DurableReactions reactions = new DurableReactions();
		reactions.shareWorkers(1);
		reactions.add(reaction("create"), null);
		// Its concurrency lets no call through.
		reactions.add(reaction("ship"), null);
		LaneQueue queue = new LaneQueue(reactions, (lane, misses) -> fail("Nothing is missed"));
		for (long key = 0; key <= CAPACITY; key++) {
			LaneRun run = new LaneRun(key, List.of(row("create"), row("ship")), null);
			queue.offer(new Lane("create", key), run, 0);
			Turn turn = queue.take();
			turn.leave(run.after(1));
			queue.finish(turn);
		}
		assertThat(queue.isWaiting(new Lane("create", CAPACITY - 1))).isTrue();
		assertThat(queue.isWaiting(new Lane("create", CAPACITY))).isFalse();
		assertThat(queue.isWaiting(new Lane("ship", CAPACITY))).as("is left to a sweep").isTrue();
	}

	private static WaitingRow row(String reaction) {
		return new WaitingRow(1, reaction, null, 0, WaitingRow.History.FRESH);
	}

	private static Registration reaction(String id) {
		Registration reaction = mock(withSettings().stubOnly());
		given(reaction.id()).willReturn(id);
		given(reaction.policy())
			.willReturn(new CallPolicy(null, List.of(), null, id.equals("ship") ? 0 : 1, null, "orders", 1));
		return reaction;
	}

}
