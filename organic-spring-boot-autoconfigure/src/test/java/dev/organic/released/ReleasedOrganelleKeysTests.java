package dev.organic.released;

import java.nio.file.Path;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.ArgumentCaptor;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;
import org.springframework.scheduling.support.SimpleTriggerContext;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.FakeClock;

import static dev.organic.released.Calls.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;

/** The DNA keys that the release's nucleus, timer and logger take. */
@ExtendWith(OutputCaptureExtension.class)
class ReleasedOrganelleKeysTests {

	@TempDir
	Path folder;

	@Test
	void entriesAreBuiltConfiguredAndLeftOut() {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, """
				organic.dna:
				  data: { word: shared }
				  plasma:
				    Second: { source: "%1$s", reactOn: ping, word: "@data.word" }
				    Scanned: { word: scanned }
				    Absent: { source: "%1$s", enabled: false, reactOn: ping, word: absent }
				  membrane:
				    First: { source: "%1$s", enabled: true, reactOn: ping, word: first }
				  workers:
				    Later: { source: "%1$s", reactOn: ping, word: later }
				""".formatted(Speaker.class.getName()), Scanned.class).run()) {
			Plasma plasma = context.getBean(Plasma.class);
			assertThat(plasma.emit("ping")).containsExactly("first", "shared", "scanned");
			plasma.emit(Chemical.of("build").with("branch", "workers"));
			assertThat(plasma.to("Later").emit("ping")).containsExactly("later");
		}
	}

	@Test
	void timerTicksEveryIntervalIntoTheNamedLogger(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, """
				organic.dna.plasma:
				  Logger: { source: dev.organic.cell.LoggerOrganelle, enabled: true, logger: audit }
				  Timer:
				    source: dev.organic.cell.TimerOrganelle
				    enabled: true
				    every: 20ms
				    emit: { type: log, level: warn, message: tick }
				""").run()) {
			eventually(() -> assertThat(output.getOut()).containsPattern("WARN.* audit +: tick"));
		}
	}

	@Test
	void timerFollowsItsCronInItsZone() {
		TaskScheduler scheduler = mock();
		Cells.runner()
			.withBean(TaskScheduler.class, () -> scheduler)
			.withPropertyValues("organic.dna.plasma.Timer.source=dev.organic.cell.TimerOrganelle",
					"organic.dna.plasma.Timer.emit=tick", "organic.dna.plasma.Timer.cron=0 0 12 * * *",
					"organic.dna.plasma.Timer.zone=Asia/Kathmandu")
			.run((context) -> {
				ArgumentCaptor<Trigger> trigger = ArgumentCaptor.captor();
				verify(scheduler).schedule(any(), trigger.capture());
				assertThat(trigger.getValue().nextExecution(new SimpleTriggerContext(new FakeClock())))
					.isEqualTo("2026-01-01T06:15:00Z");
			});
	}

	record Speaker(Dna dna) {

		@Reaction("@reactOn")
		Object speak() {
			return dna.get("word");
		}

	}

	@Organelle("scanned")
	record Scanned(Dna dna) {

		@Reaction("ping")
		Object speak() {
			return dna.get("word");
		}

	}

}
