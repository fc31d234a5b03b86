package dev.organic.released;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.FakeClock;

import static org.assertj.core.api.Assertions.assertThat;

/** The DNA keys that the release's genes take. */
class ReleasedGeneKeysTests {

	private static final String DNA = """
			organic.dna:
			  plasma:
			    Left: { source: "%1$s" }
			    Right: { source: "%1$s" }
			  genes:
			    relay: { triggers: "{type: order, total: {$gt: 5}}", emit: { type: note, text: "#{total}" }, to: Right }
			    keep: { triggers: [paid, { type: packed }], store: [done, { type: receipt, box: "#{box}" }] }
			    usual: { triggers: greet, answer: hello, enabled: true }
			    special: { triggers: "{type: greet, vip: true}", answer: welcome, overrides: usual }
			    sale: { triggers: price, answer: half, expires-at: "2026-01-02T01:00:00+01:00" }
			    absent: { triggers: greet, answer: never, enabled: false }
			""".formatted(Listener.class.getName());

	@AutoClose
	private ConfigurableApplicationContext context;

	private Plasma plasma;

	@BeforeEach
	void start(@TempDir Path folder) {
		context = Cells.withYaml(folder, DNA, FakeClock.class).run();
		plasma = context.getBean(Plasma.class);
	}

	@Test
	void geneEmitsToOneOrganelle() {
		plasma.emit(Chemical.of("order").with("total", 5));
		plasma.emit(Chemical.of("order").with("total", 6));
		assertThat(context.getBean("Right", Listener.class).notes).singleElement()
			.returns(6, (note) -> note.get("text", Integer.class));
		assertThat(context.getBean("Left", Listener.class).notes).isEmpty();
	}

	@Test
	void joinOfTriggersStores() {
		plasma.emit("paid");
		assertThat(plasma.has("done")).isFalse();
		plasma.emit(Chemical.of("packed").with("box", "B"));
		assertThat(plasma.has("done")).isTrue();
		assertThat(plasma.getAll("receipt")).containsExactly(Chemical.of("receipt").with("box", "B"));
	}

	@Test
	void geneAnswersUnlessItIsOverriddenOrDisabled() {
		assertThat(plasma.emit("greet")).containsExactly("hello");
		assertThat(plasma.emit(Chemical.of("greet").with("vip", true))).containsExactly("welcome");
	}

	@Test
	void geneExpires() {
		assertThat(plasma.emit("price")).containsExactly("half");
		context.getBean(FakeClock.class).advance(Duration.ofDays(1));
		assertThat(plasma.emit("price")).isEmpty();
	}

	static class Listener {

		final List<Chemical> notes = new ArrayList<>();

		@Reaction("note")
		void note(Chemical note) {
			notes.add(note);
		}

	}

}
