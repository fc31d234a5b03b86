package dev.organic.outbox;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Crashes;
import dev.organic.testing.MySql;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Rows that end their JVM, which is then started again, as a supervisor would do it. */
@Tag("slow")
@Timeout(240)
class HaltingRowTests {

	private static final int HALTED = 9;

	@RegisterExtension
	private final Crashes crashes = new Crashes();

	@TempDir
	Path folder;

	@Test
	void rowsThatEndTheJvmBecomeDeadLettersAndTheSlowOnesBesideThemComplete() throws Exception {
		String url = Postgres.newDatabase();
		record(url,
				Stream.of(new Innocent(0, 0.6), new Poison("a"), new Innocent(1, 0.6), new Poison("b"),
						new Innocent(2, 0.6), new Innocent(3, 0.6), new Poison("c"), new Innocent(4, 0.6),
						new Innocent(5, 0.6)));
		restartUntilAllIsDone(url, 9);
		assertDeadLettersAndEffects(url, 3, 6);
		// One may be cut short by another before it is entered, but never on its last
		// run.
		assertThat(List.of("a", "b", "c")).allSatisfy((name) -> assertThat(runsOf(name)).isBetween(1, 3));
		assertThat(diary()).doesNotContain("notice innocent");
	}

	@Test
	void rowThatEndsTheJvmOfAnH2FileBecomesADeadLetterWithANotice() throws Exception {
		String url = "jdbc:h2:file:" + folder.resolve("shop") + ";WRITE_DELAY=0;USER=sa";
		record(url, Stream.of(new Poison("a"), new Innocent(0, 0), new Innocent(1, 0)));
		restartUntilAllIsDone(url, 4);
		assertDeadLettersAndEffects(url, 1, 2);
		assertThat(runsOf("a")).isEqualTo(3);
		assertThat(diary()).filteredOn((line) -> line.startsWith("notice")).containsExactly("notice poison");
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void rowThatEndsTheJvmInABatchTakesNoNeighbourAlong(boolean onMySql) throws Exception {
		String url = onMySql ? MySql.newDatabase(MySql.OWN_DRIVER) + "&sessionVariables=default_storage_engine=InnoDB"
				: Postgres.newDatabase();
		// The first row that is found may run before the others are.
		record(url, Stream.of("spared", "spared", "spared", "spared", "a", "spared").map(Poison::new));
		restartUntilAllIsDone(url, 4, "--organic.reactions.poison.batch=8", "--organic.outbox.concurrency=1");
		assertDeadLettersAndEffects(url, 1, 0);
		assertThat(runsOf("a")).isEqualTo(3);
		assertThat(runsOf("spared")).as("each ran singly, and some in the batch too").isBetween(6, 10);
	}

	private void record(String url, Stream<Object> chemicals) {
		try (ConfigurableApplicationContext context = withoutWorkers(url)) {
			context.getBean(JdbcClient.class).sql("CREATE TABLE effect (n INT)").update();
			chemicals.forEach(context.getBean(Plasma.class)::emit);
		}
	}

	private void restartUntilAllIsDone(String url, int mostHalts, String... settings) throws Exception {
		int exit = HALTED;
		for (int halts = 0; exit == HALTED && halts <= mostHalts; halts++) {
			exit = crashes.launch(Node.class, "halting-" + url.split(":")[1],
					Stream
						.concat(Stream.of("--spring.datasource.url=" + url, "--diary=" + folder.resolve("diary")),
								Stream.of(settings))
						.toArray(String[]::new))
				.waitFor();
		}
		assertThat(exit).as("exit code of the last JVM, after %s", diary()).isZero();
	}

	private void assertDeadLettersAndEffects(String url, int poisons, int innocents) {
		try (ConfigurableApplicationContext context = withoutWorkers(url)) {
			assertThat(context.getBean(Outbox.class).list(0, 99)).hasSize(poisons).allSatisfy((row) -> {
				assertThat(row.reaction()).isEqualTo("poison");
				assertThat(row.state()).isEqualTo(Outbox.State.DEAD);
				assertThat(row.error()).contains("did not end");
			});
			assertThat(context.getBean(JdbcClient.class)
				.sql("SELECT n FROM effect ORDER BY n")
				.query(Integer.class)
				.list()).isEqualTo(IntStream.range(0, innocents).boxed().toList());
		}
	}

	private int runsOf(String poison) throws IOException {
		return Collections.frequency(diary(), "run " + poison);
	}

	private List<String> diary() throws IOException {
		return Files.readAllLines(folder.resolve("diary"));
	}

	private static ConfigurableApplicationContext withoutWorkers(String url) {
		return Node.start("--spring.datasource.url=" + url, "--organic.outbox.concurrency=0");
	}

	record Poison(String name) {
	}

	record Innocent(int n, double seconds) {
	}

	record Node(JdbcClient jdbc, Environment environment) {

		static ConfigurableApplicationContext start(String... arguments) {
			return new SpringApplicationBuilder(DatabaseSuite.Application.class, Node.class)
				.web(WebApplicationType.NONE)
				.properties("organic.jdbc.initialize-schema=always", "organic.outbox.poll-interval=100ms",
						"organic.outbox.retry.initial-delay=20ms", "organic.outbox.retry.max-attempts=3")
				.run(arguments);
		}

		/** Lives until only dead letters are left, or a row ends it. */
		public static void main(String[] arguments) {
			try (ConfigurableApplicationContext context = start(arguments)) {
				await().atMost(Duration.ofSeconds(40))
					.until(() -> context.getBean(Outbox.class).counts().pending() == 0);
			}
		}

		@Reaction(delivery = Delivery.DURABLE, id = "poison")
		void poison(Poison poison) throws IOException {
			note("run " + poison.name());
			if (poison.name().equals("spared")) {
				return;
			}
			jdbc.sql("INSERT INTO effect (n) VALUES (-1)").update();
			if (environment.getRequiredProperty("spring.datasource.url").startsWith("jdbc:postgresql:")) {
				// Gives the other workers time to be in the middle of their rows.
				jdbc.sql("SELECT pg_sleep(0.2)").query().singleRow();
			}
			Runtime.getRuntime().halt(HALTED);
		}

		@Reaction(delivery = Delivery.DURABLE, id = "innocent")
		void innocent(Innocent innocent) {
			jdbc.sql("INSERT INTO effect (n) VALUES (?)").param(innocent.n()).update();
			if (innocent.seconds() > 0) {
				jdbc.sql("SELECT pg_sleep(?)").param(innocent.seconds()).query().singleRow();
			}
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) throws IOException {
			note("notice " + notice.get("reaction"));
		}

		private void note(String line) throws IOException {
			Files.writeString(Path.of(environment.getRequiredProperty("diary")), line + "\n", StandardOpenOption.CREATE,
					StandardOpenOption.APPEND);
		}

	}

}
