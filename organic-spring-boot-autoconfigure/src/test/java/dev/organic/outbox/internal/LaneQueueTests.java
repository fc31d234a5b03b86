package dev.organic.outbox.internal;

import java.time.Clock;
import java.util.List;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.plasma.internal.time.CellTime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.mockito.BDDMockito.given;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.withSettings;

/** The limit on the keys in memory and the pace of reads, which no user can see. */
class LaneQueueTests {

	private static final int CAPACITY = 10_000;

	@Test
	void keysThatAFastReactionHandsToASlowOneInItsLaneStayWithinTheLimit() {
		DurableReactions reactions = new DurableReactions(new CellTime(Clock.systemUTC()));
		reactions.shareWorkers(1);
		reactions.add(reaction("create", 1), null);
		// Its concurrency lets no call through.
		reactions.add(reaction("ship", 1), null);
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

	@ParameterizedTest
	@CsvSource({ "64, 2, true", "64, 1, false", "1, 2, false" })
	void readIsFollowedByAPauseOnlyInAStreamOfBatches(int batch, int lanes, boolean pauses) {
		ReactionBacklog backlog = new ReactionBacklog(reaction("create", batch),
				new DurableReactions(new CellTime(Clock.systemUTC())));
		IntStream.range(0, lanes).forEach((lane) -> backlog.add(new LaneHint(lane, 0)));
		assertThat(backlog.delay()).isZero();
		long start = System.nanoTime();
		backlog.ended(backlog.take(), true);
		backlog.add(new LaneHint(9, 0));
		long delay = backlog.delay();
		long passed = System.nanoTime() - start;
		assertThat(delay).isBetween(pauses ? Math.max(0, ReactionBacklog.READ_PACE - passed) : 0,
				pauses ? ReactionBacklog.READ_PACE : 0);
	}

	private static WaitingRow row(String reaction) {
		return new WaitingRow(1, reaction, null, 0, WaitingRow.History.FRESH);
	}

	private static Registration reaction(String id, int batch) {
		Registration reaction = mock(withSettings().stubOnly());
		given(reaction.id()).willReturn(id);
		given(reaction.policy())
			.willReturn(new CallPolicy(null, List.of(), null, id.equals("ship") ? 0 : 1, null, "orders", batch));
		return reaction;
	}

}
