package dev.organic.outbox;

import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.AfterEach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** A suite whose instances have the {@link ScriptedCalls}. */
abstract class ScriptedSuite extends DatabaseSuite {

	static final String RECORD_ONLY = "organic.outbox.concurrency=0";

	static final String NO_POLL = "organic.outbox.poll-interval=1h";

	final ScriptedCalls calls = new ScriptedCalls();

	ScriptedSuite(String url) {
		super(url);
		ScriptedCalls.current = calls;
	}

	/**
	 * A setting such as {@code create.batch=8} is a policy. Any other begins with a
	 * longer name.
	 */
	Instance instance(String... settings) {
		return start(ScriptedCalls.Reactions.class,
				Stream.of(settings)
					.map((setting) -> setting.replaceFirst("^(create|cancel|note)\\.", "organic.reactions.[$1]."))
					.toArray(String[]::new));
	}

	@AfterEach
	void releaseCalls() {
		calls.release.countDown();
	}

	static void emit(Instance instance, Object... chemicals) {
		instance.commit(() -> Stream.of(chemicals).forEach(instance.plasma()::emit));
	}

	static void emit(Instance instance, int count, IntFunction<Object> chemical) {
		emit(instance, IntStream.range(0, count).mapToObj(chemical).toArray());
	}

	void awaitEmptyOutbox() {
		await().atMost(Duration.ofSeconds(60)).until(() -> count("organic_outbox") == 0);
	}

	static Outbox.Entry awaitDeadLetter(Instance instance) {
		return await().atMost(Duration.ofSeconds(20))
			.until(() -> instance.outbox().deadLetters(0, 9), (dead) -> dead.size() == 1)
			.get(0);
	}

	/** Checks that the calls which have begun are these, and stay so for a while. */
	void assertOnlyBegun(String... whats) {
		await().during(Duration.ofMillis(300))
			.untilAsserted(() -> assertThat(calls.begun).containsExactlyInAnyOrder(whats));
	}

	/** Checks effects that are spelled as a key, a colon and a number of four digits. */
	void assertOnceAndInKeyOrder(int count) {
		List<String> effects = effects();
		assertThat(effects).hasSize(count).doesNotHaveDuplicates();
		assertThat(effects.stream().collect(Collectors.groupingBy((what) -> what.split(":")[0])).values())
			.allSatisfy((ofKey) -> assertThat(ofKey).isSorted());
	}

	static String numbered(int n, int keys) {
		return n % keys + ":" + (1000 + n);
	}

}
