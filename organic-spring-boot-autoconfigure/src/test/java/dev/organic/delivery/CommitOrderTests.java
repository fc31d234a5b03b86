package dev.organic.delivery;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.core.Ordered;

import dev.organic.reaction.Delivery;

import static dev.organic.delivery.Application.await;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * If one commit ended before another began, or the two wrote the same row, their calls of
 * one key run in that order.
 */
class CommitOrderTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Application.withEachManager(List.of());
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void idleKeyRunsInTheOrderOfCommitsAndNotOfEmits(Delivery delivery) {
		app.commit(() -> {
			app.emit(delivery, "second");
			app.commitOnAnotherThread(() -> app.emit(delivery, "first"));
			await().until(() -> app.effects().contains("first"));
		});
		assertOrder("first", "second");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void busyKeyRunsInTheOrderOfCommitsAndNotOfEmits(Delivery delivery) {
		app.whileBusy(delivery, () -> app.commit(() -> {
			app.emit(delivery, "second");
			app.commitOnAnotherThread(() -> app.emit(delivery, "first"));
			app.emit(delivery, "third");
		}));
		assertOrder("first", "second", "third");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void slowAfterCommitNeighbourDoesNotReverseTwoCommits(Delivery delivery) {
		app.calls.script("slow", () -> app.commitOnAnotherThread(() -> app.emit(delivery, "second")));
		app.commit(() -> {
			app.emit(Delivery.AFTER_COMMIT, "slow");
			app.emit(delivery, "first");
		});
		assertOrder("first", "second");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void slowCallbackOfTheApplicationDoesNotReverseTwoWritersOfARow(Delivery delivery) {
		app.commit(() -> {
			Callback.AFTER_COMMIT.register(Ordered.HIGHEST_PRECEDENCE,
					() -> app.commitOnAnotherThread(() -> emitAndWrite(delivery, "second")));
			emitAndWrite(delivery, "first");
		});
		assertOrder("first", "second");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void writerThatIsOvertakenInItsLastCallbackRunsSecond(Delivery delivery) {
		app.whileBusy(delivery, () -> app.commit(() -> {
			app.emit(delivery, "second");
			Callback.BEFORE_COMMIT.register(() -> {
				app.commitOnAnotherThread(() -> emitAndWrite(delivery, "first"));
				app.calls.writeAccount("second");
			});
		}));
		assertThat(app.accountWriters()).containsExactly("first", "second");
		assertOrder("first", "second");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void writerThatIsOvertakenInItsCommitsFlushRunsSecond(Delivery delivery) {
		assumeJpa();
		app.whileBusy(delivery, () -> app.commit(() -> {
			emitAndWrite(delivery, "second");
			Account account = app.calls.account();
			account.beforeUpdate = () -> {
				account.beforeUpdate = () -> {
				};
				app.commitOnAnotherThread(() -> emitAndWrite(delivery, "first"));
			};
		}));
		assertThat(app.accountWriters()).containsExactly("first", "second");
		assertOrder("first", "second");
	}

	@ParameterizedTest
	@EnumSource(names = { "ASYNC", "DURABLE" })
	void racingWritersOfOneRowRunInTheOrderOfTheirWrites(Delivery delivery) {
		app.onThreads(4, (thread) -> IntStream.range(0, 10)
			.forEach((n) -> app.commit(() -> emitAndWrite(delivery, thread + "-" + n))));
		assertThat(app.accountWriters()).hasSize(40);
		assertOrder(app.accountWriters().toArray(String[]::new));
	}

	private void emitAndWrite(Delivery delivery, String name) {
		app.emit(delivery, name);
		app.calls.writeAccount(name);
	}

	private void assertOrder(String... expected) {
		app.settle();
		assertThat(app.effects()).containsExactly(expected);
	}

}
