package dev.organic.cell;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

import jakarta.annotation.PreDestroy;
import jakarta.validation.constraints.Min;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

import dev.organic.chemical.Chemical;
import dev.organic.dna.Dna;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class CellTests {

	static final List<String> LOG = new CopyOnWriteArrayList<>();

	@TempDir
	Path folder;

	@BeforeEach
	void forget() {
		LOG.clear();
	}

	private SpringApplicationBuilder cell(String dna, Class<?>... beans) {
		return Cells.withYaml(folder,
				"organic:\n  dna:\n" + dna.replace("Worker.class", Worker.class.getName()).indent(4), beans);
	}

	@Test
	void nucleusBuildsMembraneThenPlasmaInTheOrderWritten() {
		try (ConfigurableApplicationContext context = cell("""
				plasma:
				  Zed: {source: Worker.class, name: zed, reactOn: {type: job, size: {$gt: 10}}}
				  RENDER: {name: render}
				  Abe: {source: Worker.class, name: abe, reactOn: [job, go]}
				  Spare: {source: com.example.Absent, enabled: false}
				  Mailer: {enabled: false}
				membrane:
				  Gate: {source: Worker.class, name: gate, reactOn: "@plasma.Zed.reactOn"}
				""", Render.class, Mailer.class, Worker.class).run()) {
			assertThat(LOG).containsExactly("gate", "zed", "render", "abe");
			assertThat(context.getBeansOfType(Worker.class)).containsOnlyKeys("Gate", "Zed", "Abe");
			assertThat(context.getBeansOfType(Mailer.class)).isEmpty();
			assertThat(context.getBean(Plasma.class).emit(Chemical.of("job").with("size", 11))).containsExactly("gate",
					"zed");
			assertThat(context.getBean(Plasma.class).emit("go")).containsExactly("abe");
		}
	}

	@Test
	void sourceSwapsTheOrganelleOfThatName() {
		try (ConfigurableApplicationContext context = cell(
				"plasma.Render: {source: Worker.class, name: stand-in, reactOn: a}", Render.class)
			.run()) {
			assertThat(LOG).containsExactly("stand-in");
		}
	}

	@Test
	void organelleGetsItsOwnBranchAndOtherBeansTheRoot() {
		try (ConfigurableApplicationContext context = cell("{plasma: {Render: {}}, shared: {a: 1}}", Render.class,
				Plain.class, Mailer.class)
			.run()) {
			assertThat(context.getBean(Render.class).dna().asMap()).isEmpty();
			assertThat(context.getBean(Plain.class).dna().get("shared.a")).isEqualTo(1);
			assertThat(context.getBean(Mailer.class).settings().maxRetries()).as("no entry, so defaults").isEqualTo(3);
		}
	}

	@Test
	void recordIsBoundWithConversionsReferencesAndVariables() {
		try (ConfigurableApplicationContext context = cell("""
				defaults: {timeout: 5s}
				plasma.Mailer: {maxRetries: 1, timeout: "@defaults.timeout", to: [a, b], routes: {/api/*: x}}
				""", Mailer.class).environment(Cells.variables(Map.of("ORGANIC_DNA_PLASMA_MAILER_MAXRETRIES", "5")))
			.run()) {
			assertThat(context.getBean(Mailer.class).settings())
				.isEqualTo(new MailSettings(5, Duration.ofSeconds(5), List.of("a", "b"), Map.of("/api/*", "x")));
			assertThat(context.getBean(Dna.class).branch("plasma.Mailer").asMap()).containsOnlyKeys("maxRetries",
					"timeout", "to", "routes");
		}
	}

	@Test
	void variableWithUnderscoresSetsAComponentThatNoFileNames() {
		try (ConfigurableApplicationContext context = cell("{}", Mailer.class)
			.environment(Cells.variables(Map.of("ORGANIC_DNA_PLASMA_MAILER_MAX_RETRIES", "5")))
			.run()) {
			assertThat(context.getBean(Mailer.class).settings().maxRetries()).isEqualTo(5);
		}
	}

	@Test
	void recordIsValidatedAndFaultsSayWhere() {
		assertThatThrownBy(() -> cell("plasma.Mailer:\n  maxRetries: 0", Mailer.class).run())
			.hasStackTraceContaining("maxRetries (application.yml, line 4) must be greater");
		assertThatThrownBy(() -> cell("plasma.Mailer:\n  timeout: soon", Mailer.class).run())
			.hasStackTraceContaining("timeout (application.yml, line 4)");
	}

	@Test
	void organelleFromABeanMethodGetsItsDna() {
		try (ConfigurableApplicationContext context = cell("plasma.Render.name: made", Factory.class).run()) {
			assertThat(LOG).containsExactly("made");
		}
	}

	@Test
	void placeholderInsideAPatternInDnaStaysOneValue() {
		try (ConfigurableApplicationContext context = cell(
				"plasma.W: {source: Worker.class, name: w, reactOn: '{region: ${region}}'}")
			.run("--region=a, b")) {
			assertThat(context.getBean(Plasma.class).emit(Chemical.of("x").with("region", "a, b")))
				.containsExactly("w");
		}
	}

	@Test
	void cellIsBornAndKillComesWhileBeansLive() {
		cell("{}", Mortal.class).run("--organic.plasma.throw-on-missing-handler=true").close();
		assertThat(LOG).containsExactly("cell/born", "kill", "destroyed");
	}

	@Organelle
	record Worker(Dna dna) {

		Worker {
			LOG.add(dna.get("name", String.class));
		}

		@Reaction("@reactOn")
		Object work() {
			return dna.get("name");
		}

	}

	@Organelle
	record Render(Dna dna) {

		Render {
			LOG.add(dna.get("name", String.class));
		}

	}

	@Organelle
	record Mailer(Plasma plasma, MailSettings settings) {
	}

	@FromDna
	record MailSettings(@DefaultValue("3") @Min(1) int maxRetries, Duration timeout, List<String> to,
			Map<String, String> routes) {
	}

	record Plain(Dna dna) {
	}

	static class Factory {

		@Bean
		Render render(Dna dna) {
			return new Render(dna);
		}

	}

	static class Mortal {

		@Reaction("kill")
		void fail() {
			throw new IllegalStateException("must not keep the others from hearing it");
		}

		@Reaction("{type: {$in: [cell/born, kill]}}")
		void hear(Chemical chemical) {
			LOG.add(chemical.type());
		}

		@PreDestroy
		void destroy() {
			LOG.add("destroyed");
		}

	}

}
