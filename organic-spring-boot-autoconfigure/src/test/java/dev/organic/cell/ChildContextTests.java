package dev.organic.cell;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.AdditionalAnswers;
import org.mockito.Mockito;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

/** A child context has its parent's plasma, and a life of its own. */
class ChildContextTests {

	@TempDir
	Path folder;

	private ConfigurableApplicationContext child(ConfigurableApplicationContext parent, String... properties) {
		return Cells.application(folder, Ear.class)
			.parent(parent)
			.run(Stream.of(properties).map("--"::concat).toArray(String[]::new));
	}

	private static List<String> heardIn(ConfigurableApplicationContext context) {
		return context.getBean(Ear.class).heard;
	}

	@ParameterizedTest
	@ValueSource(strings = { "organic.spring-events.in=Ping", "organic.spring-events.by-class=all" })
	void childsEventArrivesOnce(String setting) {
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).properties(setting).run();
				ConfigurableApplicationContext child = child(parent, setting)) {
			child.publishEvent(new Ping());
			assertThat(List.of(heardIn(parent), heardIn(child)))
				.allSatisfy((heard) -> assertThat(heard).containsExactlyInAnyOrder("born", "reaction", "listener"));
		}
	}

	@Test
	void chemicalGoesOutOnceToEachContextAndDoesNotComeBack() {
		String[] both = { "organic.spring-events.in=Ping", "organic.spring-events.out=Ping" };
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).properties(both).run();
				ConfigurableApplicationContext child = child(parent, both)) {
			child.getBean(Plasma.class).emit(new Ping());
			assertThat(List.of(heardIn(parent), heardIn(child)))
				.allSatisfy((heard) -> assertThat(heard).containsExactlyInAnyOrder("born", "reaction", "listener"));
		}
	}

	@Test
	void childsEarlyEventsAndItsAnswersReachItsOwnBeans() {
		String all = "organic.spring-events.by-class=all";
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).properties(all).run();
				ConfigurableApplicationContext child = Cells.application(folder, Early.class)
					.parent(parent)
					.properties(all)
					.run()) {
			List<String> heard = child.getBean(Early.class).heard;
			assertThat(heard).containsExactly("ping", "pong");
			child.publishEvent(new Ping());
			assertThat(heard).containsExactly("ping", "pong", "ping", "pong");
			assertThat(heardIn(parent)).filteredOn("reaction"::equals).hasSize(2);
		}
	}

	@Test
	void childsGeneReplacesADifferentOneOfItsName() {
		try (ConfigurableApplicationContext parent = Cells.application(folder)
			.properties("organic.dna.genes.g.triggers=a", "organic.dna.genes.g.answer=parent")
			.run();
				ConfigurableApplicationContext child = child(parent, "organic.dna.genes.g.triggers=z",
						"organic.dna.genes.g.answer=child")) {
			assertThat(child.getBean(Plasma.class).emit("z")).containsExactly("child");
		}
	}

	@Test
	void restartedChildIsBornAgain() {
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).run();
				ConfigurableApplicationContext child = child(parent)) {
			child.stop();
			child.start();
			assertThat(heardIn(child)).containsExactly("born", "kill", "born");
			assertThat(heardIn(parent)).containsExactly("born");
		}
	}

	@Test
	void eachIsBornAndKilledOnce() {
		List<String> ofParent;
		List<String> ofChild;
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).run()) {
			ofParent = heardIn(parent);
			try (ConfigurableApplicationContext child = child(parent)) {
				ofChild = heardIn(child);
			}
			assertThat(ofChild).containsExactly("born", "kill");
			Plasma plasma = parent.getBean(Plasma.class);
			plasma.to("Ear").emit(new Ping());
			assertThat(ofParent).containsExactly("born", "reaction");
			assertThat(PlasmaParts.of(plasma).monitor().reactions()).filteredOn((each) -> each.id().endsWith("#react"))
				.singleElement()
				.matches((each) -> each.description() != null);
		}
		assertThat(ofParent).containsExactly("born", "reaction", "kill");
		assertThat(ofChild).containsExactly("born", "kill");
	}

	@Test
	void closingTheParentKillsEachOnce() {
		ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).run();
		List<List<String>> heard = List.of(heardIn(parent), heardIn(child(parent)));
		parent.close();
		assertThat(heard).containsOnly(List.of("born", "kill"));
	}

	@Test
	void childsFunctionsGetItsKillAndEndWithIt() {
		try (ConfigurableApplicationContext parent = Cells.application(folder).run()) {
			List<String> heard;
			try (ConfigurableApplicationContext child = Cells.application(folder, ByHand.class).parent(parent).run()) {
				heard = child.getBean(ByHand.class).heard;
			}
			parent.getBean(Plasma.class).emit(new Ping());
			assertThat(heard).containsExactly("kill");
		}
	}

	@Test
	@ExtendWith(OutputCaptureExtension.class)
	void childOnAHandWrittenPlasmaIsToldThatItGetsNoKill(CapturedOutput output) {
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class, HandWritten.class).run()) {
			child(parent).close();
			assertThat(heardIn(parent)).containsExactly("born");
			assertThat(output).contains("kill", "child context cannot run on");
		}
	}

	@Test
	void childWithAPlasmaOfItsOwnIsACellApart() {
		try (ConfigurableApplicationContext parent = Cells.application(folder, Ear.class).run()) {
			List<String> ofChild;
			try (ConfigurableApplicationContext child = Cells.application(folder, Ear.class, OwnPlasma.class)
				.parent(parent)
				.run()) {
				ofChild = heardIn(child);
				child.getBean(Plasma.class).emit(new Ping());
			}
			assertThat(ofChild).containsExactly("born", "reaction", "kill");
			assertThat(heardIn(parent)).containsExactly("born");
		}
	}

	@Test
	void whatTheParentRunsOfASharedFileIsNotRunAgain() {
		try (ConfigurableApplicationContext parent = Cells.withYaml(folder, """
				organic.cell.strict: true
				organic.dna:
				  plasma:
				    ByHand: {}
				    Answering: { source: dev.organic.cell.ChildContextTests.Answering }
				  genes:
				    late: { triggers: start, after: 1m, store: done }
				""", ByHand.class).run()) {
			Plasma plasma = parent.getBean(Plasma.class);
			try (ConfigurableApplicationContext child = child(parent, "organic.dna.genes.own.triggers=question",
					"organic.dna.genes.own.answer=gene")) {
				assertThat(child.getBean(Plasma.class).emit("question")).containsExactly("organelle", "gene");
			}
			assertThat(plasma.emit("question")).containsExactly("organelle");
			plasma.emit("start");
			Cells.advance(parent, Duration.ofMinutes(2));
			assertThat(plasma.getAll("done")).hasSize(1);
		}
	}

	record Ping() {
	}

	record Pong() {
	}

	static class Early {

		final List<String> heard = new ArrayList<>();

		Early(ApplicationEventPublisher events) {
			events.publishEvent(new Ping());
		}

		@Reaction
		Pong answer(Ping ping) {
			heard.add("ping");
			return new Pong();
		}

		@EventListener
		void listen(Pong pong) {
			heard.add("pong");
		}

	}

	static class Ear {

		final List<String> heard = new ArrayList<>();

		@Reaction("cell/born")
		void born() {
			heard.add("born");
		}

		@Reaction("kill")
		void kill() {
			heard.add("kill");
		}

		@Reaction
		void react(Ping ping) {
			heard.add("reaction");
		}

		@EventListener
		void listen(Ping ping) {
			heard.add("listener");
		}

	}

	@Organelle
	static class ByHand {

		final List<String> heard = new ArrayList<>();

		ByHand(Plasma plasma) {
			plasma.on("{type: {$in: [kill, Ping]}}", (chemical) -> heard.add(chemical.type()));
		}

	}

	static class Answering {

		@Reaction("question")
		String answer() {
			return "organelle";
		}

	}

	static class HandWritten {

		@Bean
		Plasma plasma() {
			return Mockito.mock(Plasma.class, AdditionalAnswers.delegatesTo(Plasma.create()));
		}

	}

	static class OwnPlasma {

		@Bean
		@org.springframework.context.annotation.Primary
		Plasma own() {
			return Plasma.create();
		}

	}

}
