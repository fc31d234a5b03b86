package dev.organic.outbox;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.micrometer.tracing.autoconfigure.MicrometerTracingAutoConfiguration;
import org.springframework.boot.micrometer.tracing.brave.autoconfigure.BraveAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.TaskDecorator;

import dev.organic.autoconfigure.OrganicObservabilityAutoConfiguration;
import dev.organic.autoconfigure.OrganicSynapseAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Kafka;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The library's lines about a failed call have that call's MDC, and the next call does
 * not.
 */
class FailureLogTests extends DatabaseSuite {

	private static final String OBSERVED = "organic.observations.enabled=true";

	private final Logger library = (Logger) LoggerFactory.getLogger("dev.organic");

	private final Warnings warnings = new Warnings();

	FailureLogTests() {
		super(InMemoryH2.newDatabase());
	}

	@AfterEach
	void stopListening() {
		library.detachAppender(warnings);
		MDC.clear();
	}

	@ParameterizedTest
	@ValueSource(strings = { "afterCommit", "async", "durable" })
	void linesHaveWhatTheEmitterHandedOver(String delivery) {
		Instance instance = startListening(Observed.class, OBSERVED);
		instance.commit(() -> emitAsAnn(instance, delivery));
		assertThat(linesAboutTheFailure(instance, delivery))
			.allSatisfy((mdc) -> assertThat(mdc).containsEntry("user", "ann"));
		assertThat(mdcOfTheNextCall(instance, delivery)).doesNotContainKey("user");
	}

	@ParameterizedTest(name = "{0}, observed: {1}")
	@CsvSource({ "afterCommit, false", "async, false", "durable, false", "afterCommit, true", "async, true",
			"durable, true" })
	void linesHaveWhatTheReactionPutThere(String delivery, boolean observed) {
		Instance instance = startListening(Observed.class, "organic.observations.enabled=" + observed);
		instance.commit(() -> instance.plasma().emit(Chemical.of(delivery).with("fail", true).with("order", "42")));
		assertThat(linesAboutTheFailure(instance, delivery))
			.allSatisfy((mdc) -> assertThat(mdc).containsEntry("order", "42"));
		assertThat(mdcOfTheNextCall(instance, delivery)).doesNotContainKey("order");
	}

	@ParameterizedTest
	@ValueSource(strings = { "afterCommit", "async", "durable" })
	void linesHaveTheTraceAndTheSpanOfTheCall(String delivery) {
		Instance instance = startListening(Traced.class, OBSERVED, "management.tracing.sampling.probability=1.0");
		instance.commit(() -> Observation.createNotStarted("request", instance.bean(ObservationRegistry.class))
			.observe(() -> emitAsAnn(instance, delivery)));
		List<Map<String, String>> lines = linesAboutTheFailure(instance, delivery);
		List<Map<String, String>> calls = instance.bean(Calls.class).seen;
		String trace = calls.get(0).get("traceId");
		assertThat(trace).isNotBlank();
		assertThat(lines).allSatisfy((mdc) -> assertThat(mdc).containsEntry("traceId", trace));
		assertThat(lines.get(0)).containsEntry("spanId", calls.get(0).get("spanId"));
		assertThat(lines.get(lines.size() - 1)).containsEntry("spanId", calls.get(calls.size() - 1).get("spanId"));
		assertThat(mdcOfTheNextCall(instance, delivery)).doesNotContainEntry("traceId", trace);
	}

	@Test
	void lineHasWhatATaskDecoratorBrought() {
		Instance instance = startListening(Decorated.class);
		instance.commit(() -> emitAsAnn(instance, "async"));
		assertThat(linesAboutTheFailure(instance, "async"))
			.allSatisfy((mdc) -> assertThat(mdc).containsEntry("user", "ann"));
		assertThat(mdcOfTheNextCall(instance, "async")).doesNotContainKey("user");
	}

	@Test
	void decoratorThatExpectsAnMdcDoesNotHoldUpAKey() {
		Instance instance = startListening(Expecting.class);
		MDC.put("user", "ann");
		instance.commit(() -> IntStream.range(0, 3).forEach((n) -> instance.plasma().emit("async")));
		await().untilAsserted(
				() -> assertThat(instance.bean(Calls.class).seen).hasSize(3).containsOnly(Map.of("user", "ann")));
	}

	@Test
	void emitterKeepsItsOwnMdcWhenACallFailsOnItsThread() {
		Instance instance = startListening(Observed.class);
		MDC.put("order", "emitter's");
		instance
			.commit(() -> instance.plasma().emit(Chemical.of("afterCommit").with("fail", true).with("order", "42")));
		assertThat(linesAboutTheFailure(instance, "afterCommit")).containsExactly(Map.of("order", "42"));
		assertThat(MDC.getCopyOfContextMap()).isEqualTo(Map.of("order", "emitter's"));
	}

	@Test
	void deadLetterOfAnEventFromAnotherCellHasWhatItsReactionPutThere() {
		String channel = "c" + UUID.randomUUID();
		Instance bank = startListening(Cell.class, cell("bank", channel, "in"));
		bank.plasma().on("remote", bank.bean(Calls.class)::run);
		Instance shop = startListening(Cell.class, cell("shop", channel, "out"));
		shop.plasma().emit(Chemical.of("remote").with("fail", true).with("order", "42"));
		await().atMost(Duration.ofSeconds(60))
			.untilAsserted(() -> assertThat(warnings.contexts).contains(Map.of("order", "42")));
	}

	private static String[] cell(String name, String channel, String direction) {
		String dna = "organic.dna.membrane.Synapse.";
		return new String[] { "spring.application.name=" + name, "spring.kafka.bootstrap-servers=" + Kafka.address(),
				dna + "source=" + KafkaSynapse.class.getName(), dna + "channel=" + channel, dna + direction + "=remote",
				dna + "attempts=1" };
	}

	/** Each delivery has one thread, so the next call runs where the failed one did. */
	private Instance startListening(Class<?> application, String... properties) {
		Instance instance = start(application,
				Stream.concat(Stream.of("organic.outbox.concurrency=1", "organic.outbox.retry.max-attempts=2",
						"spring.task.execution.pool.core-size=1"), Stream.of(properties))
					.toArray(String[]::new));
		warnings.start();
		library.addAppender(warnings);
		return instance;
	}

	private static void emitAsAnn(Instance instance, String delivery) {
		try (MDC.MDCCloseable user = MDC.putCloseable("user", "ann")) {
			instance.plasma().emit(Chemical.of(delivery).with("fail", true));
		}
	}

	/**
	 * A durable call has a retry's line and a dead letter's before that of the failure.
	 */
	private List<Map<String, String>> linesAboutTheFailure(Instance instance, String delivery) {
		Races.pass(instance.bean(Calls.class).noticed);
		assertThat(warnings.contexts).hasSize(delivery.equals("durable") ? 3 : 1);
		return warnings.contexts;
	}

	private static Map<String, String> mdcOfTheNextCall(Instance instance, String delivery) {
		List<Map<String, String>> seen = instance.bean(Calls.class).seen;
		int before = seen.size();
		instance.commit(() -> instance.plasma().emit(delivery));
		await().pollInterval(Duration.ofMillis(10)).until(() -> seen.size() > before);
		return seen.get(before);
	}

	private static Map<String, String> currentMdc() {
		return Objects.requireNonNullElse(MDC.getCopyOfContextMap(), Map.of());
	}

	static class Warnings extends AppenderBase<ILoggingEvent> {

		final List<Map<String, String>> contexts = new CopyOnWriteArrayList<>();

		@Override
		protected void append(ILoggingEvent event) {
			if (event.getLevel().isGreaterOrEqual(Level.WARN)) {
				contexts.add(Map.copyOf(event.getMDCPropertyMap()));
			}
		}

	}

	static class Calls {

		final List<Map<String, String>> seen = new CopyOnWriteArrayList<>();

		final CountDownLatch noticed = new CountDownLatch(1);

		@Reaction(pattern = "afterCommit", delivery = Delivery.AFTER_COMMIT)
		void afterCommit(Chemical chemical) {
			run(chemical);
		}

		@Reaction(pattern = "async", delivery = Delivery.ASYNC)
		void async(Chemical chemical) {
			run(chemical);
		}

		@Reaction(pattern = "durable", delivery = Delivery.DURABLE)
		void durable(Chemical chemical) {
			run(chemical);
		}

		@Reaction("plasma/reactionFailed")
		void failed() {
			noticed.countDown();
		}

		private void run(Chemical chemical) {
			seen.add(currentMdc());
			if (chemical.get("order") instanceof String order) {
				MDC.put("order", order);
			}
			if (chemical.get("fail") != null) {
				throw new IllegalStateException("as asked");
			}
		}

	}

	@Import(Calls.class)
	@ImportAutoConfiguration({ TaskExecutionAutoConfiguration.class, ObservationAutoConfiguration.class,
			OrganicObservabilityAutoConfiguration.class })
	static class Observed {

	}

	@Import(Observed.class)
	@ImportAutoConfiguration({ BraveAutoConfiguration.class, MicrometerTracingAutoConfiguration.class })
	static class Traced {

	}

	@Import(Calls.class)
	@ImportAutoConfiguration({ KafkaAutoConfiguration.class, OrganicSynapseAutoConfiguration.class })
	static class Cell {

	}

	@Import(Observed.class)
	static class Expecting {

		@Bean
		TaskDecorator mdcDecorator() {
			return (task) -> {
				Map<String, String> emitters = MDC.getCopyOfContextMap();
				return () -> {
					emitters.forEach(MDC::put);
					task.run();
				};
			};
		}

	}

	@Import(Observed.class)
	static class Decorated {

		@Bean
		TaskDecorator mdcDecorator() {
			return (task) -> {
				Map<String, String> emitters = currentMdc();
				return () -> {
					Map<String, String> before = currentMdc();
					MDC.setContextMap(emitters);
					try {
						task.run();
					}
					finally {
						MDC.setContextMap(before);
					}
				};
			};
		}

	}

}
