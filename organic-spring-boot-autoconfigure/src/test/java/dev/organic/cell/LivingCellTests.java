package dev.organic.cell;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class LivingCellTests {

	private static final String WORKER = Worker.class.getName();

	@TempDir
	Path folder;

	private ApplicationContextRunner withWorkers(String... more) {
		return Cells.runner(Diary.class)
			.withPropertyValues("organic.dna.workers.A.source=" + WORKER, "organic.dna.workers.A.name=a",
					"organic.dna.workers.B.source=" + WORKER, "organic.dna.workers.B.name=b")
			.withPropertyValues(more);
	}

	@Test
	void branchIsBuiltOnceInOrderAndDisposedOfWhole() {
		withWorkers().withUserConfiguration(Worker.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Cell cell = context.getBean(Cell.class);
			List<String> diary = context.getBean(Diary.class).lines;
			assertThat(plasma.emit("job")).isEmpty();
			plasma.emit(Chemical.of("build").with("branch", "workers"));
			assertThat(cell.build("Workers")).isFalse();
			assertThat(diary).containsExactly("made a", "made b", "a met A", "b met A", "a met B", "b met B");
			assertThat(plasma.emit("job")).containsExactly("a", "b");
			assertThat(plasma.to("b").emit("job")).containsExactly("b");
			assertThat(plasma.to("B").emitOnce("function")).contains("b");
			assertThat(cell.dispose("workers")).isTrue();
			assertThat(diary).endsWith("destroyed b", "destroyed a");
			assertThat(List.of(plasma.emit("job"), plasma.emit("function"))).allMatch(List::isEmpty);
			assertThatIllegalArgumentException().isThrownBy(() -> plasma.to("B"))
				.withMessageContaining("no organelle named 'B'");
			assertThat(cell.dispose("workers")).isFalse();
			assertThat(cell.build("workers")).isTrue();
			assertThat(plasma.emit("job")).containsExactly("a", "b");
		});
	}

	@Test
	void failingEntryLeavesNoneOfTheBranch() {
		withWorkers("organic.dna.workers.B.name=broken").run((context) -> {
			assertThatThrownBy(() -> context.getBean(Cell.class).build("workers")).hasRootCauseMessage("broken");
			assertThat(context.getBean(Diary.class).lines).containsExactly("made a", "destroyed a");
			assertThat(context).doesNotHaveBean("A").doesNotHaveBean("B");
			assertThat(context.getBean(Plasma.class).emit("function")).isEmpty();
		});
	}

	@Test
	void chemicalNeverNamesAClass() {
		withWorkers().run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			assertThatIllegalArgumentException()
				.isThrownBy(() -> plasma.emit(Map.of("type", "build", "branch", "worker", "source", WORKER)))
				.withMessageContaining("Did you mean workers?");
			assertThatIllegalArgumentException().isThrownBy(
					() -> plasma.emit(Map.of("type", "build", "branch", Map.of("X", Map.of("source", WORKER)))));
			assertThat(context).doesNotHaveBean(Worker.class);
		});
	}

	@Test
	void disposeLetsAsynchronousReactionsFinishFirst() {
		withWorkers("organic.dna.workers.B.enabled=false").run((context) -> {
			context.getBean(Cell.class).build("workers");
			IntStream.range(0, 500)
				.forEach((i) -> context.getBean(Plasma.class).emit(Chemical.of("later").with("key", 1)));
			context.getBean(Cell.class).dispose("workers");
			assertThat(context.getBean(Diary.class).lines).endsWith("destroyed a")
				.filteredOn("later"::equals)
				.hasSize(500);
		});
	}

	@Test
	void senderIsKnownLiveOnReplayAndOffThread() {
		withWorkers().withUserConfiguration(Relay.class, Listener.class)
			.withPropertyValues("organic.dna.plasma.RELAY.enabled=true")
			.run((context) -> {
				Plasma plasma = context.getBean(Plasma.class);
				assertThat(plasma.emit("who")).containsExactly("application");
				assertThat(context.getBean(Relay.class).plasma().emit("who")).containsExactly("RELAY");
				assertThat(context.getBean(Relay.class).plasma().emitAsync("who").join()).containsExactly("RELAY");
				assertThat(plasma.emit("pass")).containsExactly(List.of("Listener"));
				assertThat(plasma.emit("who")).containsExactly("application");
				context.getBean(Relay.class).plasma().emit("who.later");
				await().untilAsserted(() -> assertThat(context.getBean(Diary.class).lines).containsExactly("RELAY"));
				context.getBean(Relay.class).plasma().store("hello");
				context.getBean(Cell.class).build("workers");
				assertThat(context.getBean(Diary.class).lines).contains("a met RELAY");
			});
	}

	@Test
	void declaredTypeThatNothingTakesIsAWarningOrUnderStrictAnError(CapturedOutput output) {
		Cells.runner(Relay.class)
			.run((context) -> assertThat(output).contains("Organelle Relay emits 'who', and nothing reacts to it"));
		ApplicationContextRunner strict = Cells.runner(Relay.class, Diary.class)
			.withPropertyValues("organic.cell.strict=true");
		strict.run((context) -> assertThat(context).getFailure().hasMessageContaining("emits 'who'"));
		strict.withUserConfiguration(Listener.class).run((context) -> assertThat(context).hasNotFailed());
	}

	@Test
	void timersTickUntilTheyAreDisposedOfAndOutliveAFailure() {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, """
				organic.dna:
				  plasma:
				    Cron: { source: dev.organic.cell.TimerOrganelle, emit: tock, cron: "* * * * * *", zone: UTC }
				  timers:
				    Fast: { source: dev.organic.cell.TimerOrganelle, emit: { type: tick, n: 1 }, every: 5ms }
				""").run()) {
			AtomicInteger ticks = new AtomicInteger();
			AtomicInteger tocks = new AtomicInteger();
			context.getBean(Plasma.class).on("tock", (tock) -> tocks.incrementAndGet());
			// First, since a tick that comes during the build is delivered on this
			// thread.
			context.getBean(Cell.class).build("timers");
			context.getBean(Plasma.class)
				.on("{type: tick, n: 1}", (tick) -> assertThat(ticks.incrementAndGet()).isNotEqualTo(1));
			await().until(() -> ticks.get() > 3);
			context.getBean(Cell.class).dispose("timers");
			int atDisposal = ticks.get();
			tocks.set(0);
			await().until(() -> tocks.get() > 0);
			assertThat(ticks).hasValue(atDisposal);
		}
	}

	@ParameterizedTest
	@CsvSource({ "every=0s,positive duration", "cron=* *,six fields", "evry=1s,Did you mean every?" })
	void wrongTimerStopsStartUp(String setting, String reason) {
		Cells.runner()
			.withPropertyValues("organic.dna.plasma.T.source=" + TimerOrganelle.class.getName(),
					"organic.dna.plasma.T.emit=tick", "organic.dna.plasma.T." + setting)
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining(reason));
	}

	static class Diary {

		final List<String> lines = new CopyOnWriteArrayList<>();

	}

	@Organelle
	static class Worker implements DisposableBean {

		private final List<String> diary;

		private final String name;

		Worker(Dna dna, Diary diary, Plasma plasma) {
			this.diary = diary.lines;
			this.name = dna.get("name", String.class);
			plasma.answer("function", (chemical) -> name);
			if (name.equals("broken")) {
				throw new IllegalStateException(name);
			}
			this.diary.add("made " + name);
			plasma.emit("hello");
		}

		@Reaction("hello")
		void meet(Sender sender) {
			diary.add(name + " met " + sender.name());
		}

		@Reaction("job")
		String work() {
			return name;
		}

		@Reaction(pattern = "later", delivery = Delivery.ASYNC, key = "key")
		void later() {
			diary.add("later");
		}

		@Override
		public void destroy() {
			diary.add("destroyed " + name);
		}

	}

	@Organelle(emits = "who")
	record Relay(Plasma plasma) {
	}

	record Listener(Plasma plasma, Diary diary) {

		@Reaction("who")
		String who(Sender sender, Chemical chemical) {
			plasma.emit("nested");
			return sender.name();
		}

		@Reaction("pass")
		List<Object> pass() {
			return plasma.emit("who");
		}

		@Reaction(pattern = "who.later", delivery = Delivery.ASYNC)
		void later(Sender sender) {
			diary.lines.add(sender.name());
		}

	}

}
