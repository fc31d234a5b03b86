package dev.organic.reaction;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/**
 * Application events reach the reactions that take their class, as they reach listeners.
 */
class EventsByClassTests {

	private static final String ALL = "organic.spring-events.by-class=all";

	@TempDir
	Path folder;

	@Test
	void bootsOwnEventsNeedNoSetting() {
		List<String> heard;
		try (ConfigurableApplicationContext context = Cells.application(folder, Starting.class)
			.properties("organic.cell.strict=true", "organic.plasma.throw-on-missing-handler=true")
			.run()) {
			heard = context.getBean(Starting.class).heard;
		}
		assertThat(heard).containsExactly("named", "ready", "ACCEPTING_TRAFFIC", "closed");
	}

	@Test
	void noneKeepsThemOut() {
		try (ConfigurableApplicationContext context = Cells.application(folder, Starting.class)
			.properties("organic.spring-events.by-class=none")
			.run()) {
			assertThat(context.getBean(Starting.class).heard).isEmpty();
		}
	}

	@Test
	void eventThatIsListedTooArrivesOnce() {
		try (ConfigurableApplicationContext context = Cells.application(folder, Starting.class)
			.properties("organic.cell.strict=true",
					"organic.spring-events.in=ApplicationReadyEvent,AvailabilityChangeEvent")
			.run()) {
			assertThat(context.getBean(Starting.class).heard).containsExactly("named", "ready", "ACCEPTING_TRAFFIC");
		}
	}

	@Test
	void eventThatAListenerHandsOnArrivesOnce() {
		try (ConfigurableApplicationContext context = Cells.application(folder, Starting.class, HandingOn.class)
			.run()) {
			assertThat(context.getBean(Starting.class).heard).containsExactly("named", "ready", "ACCEPTING_TRAFFIC");
		}
	}

	@ParameterizedTest
	@ValueSource(classes = { PlainRelay.class, OrganelleRelay.class })
	@ExtendWith(OutputCaptureExtension.class)
	void ownEventThatAListenerMayHandOnIsLeftToItWithAWarning(Class<?> relay, CapturedOutput output) {
		Cells.withDatabase(Reactions.class, relay, AfterCommit.class).run((context) -> {
			TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
			transaction.executeWithoutResult((status) -> {
				context.publishEvent(new Classic());
				status.setRollbackOnly();
			});
			transaction.executeWithoutResult((status) -> context.publishEvent(new Classic()));
			assertThat(context.getBean(Reactions.class).heard).containsExactly("classic");
			assertThat(output).containsOnlyOnce("organic.spring-events.by-class=all");
		});
	}

	@Test
	void listenerThatCannotEmitTakesNothingFromTheReactions() {
		Cells.runner(Reactions.class, Listeners.class).run((context) -> {
			context.publishEvent(new Classic());
			assertThat(context.getBean(Reactions.class).heard).containsExactly("classic");
		});
	}

	@Test
	void listenerThatEmitsSomethingElseTakesNothingOfBootsFromTheReactions() {
		try (ConfigurableApplicationContext context = Cells.application(folder, Starting.class, Greeting.class).run()) {
			assertThat(context.getBean(Starting.class).heard).containsOnlyOnce("ready");
		}
	}

	@Test
	void functionGetsAnEventThatAListenerHandsOnOnce() {
		List<Object> heard = new ArrayList<>();
		Cells.runner(HandingOn.class).run((context) -> {
			context.getBean(Plasma.class).on(ApplicationReadyEvent.class, heard::add);
			context.publishEvent(new ApplicationReadyEvent(new SpringApplication(), new String[0], context, null));
		});
		assertThat(heard).hasSize(1);
	}

	@Test
	void oneInstanceThatIsPublishedTwiceArrivesTwice() {
		Cells.runner(Reactions.class).run((context) -> {
			Classic event = new Classic();
			context.publishEvent(event);
			context.publishEvent(event);
			assertThat(context.getBean(Reactions.class).heard).containsExactly("classic", "classic");
		});
	}

	@Test
	void reactionsHearWhatTheSameListenersHear() {
		List<Object> events = List.of(new Placed("a", "eu"), new Placed("b", "us"), new Paid("a"), new Classic(),
				new Wrapped(), 7, "text");
		Cells.runner(Listeners.class)
			.withPropertyValues("organic.enabled=false")
			.run((before) -> Cells.runner(Reactions.class)
				.withPropertyValues(ALL, "organic.cell.strict=true")
				.run((after) -> {
					events.forEach(before::publishEvent);
					events.forEach(after::publishEvent);
					Stream.of(List.of(1), Map.of("no", "type"), " ").forEach(after::publishEvent);
					assertThat(after.getBean(Reactions.class).heard).hasSize(8)
						.containsExactlyInAnyOrderElementsOf(before.getBean(Listeners.class).heard);
				}));
	}

	@Test
	void reactionToAnyObjectHearsEveryEvent() {
		Cells.runner(Audit.class).withPropertyValues(ALL).run((context) -> {
			List<Object> heard = context.getBean(Audit.class).heard;
			heard.clear();
			context.publishEvent(new Paid("a"));
			assertThat(heard).containsExactly(new Paid("a"));
		});
	}

	@Test
	void eventThatNothingAsksForStaysOut() {
		Cells.runner(Reactions.class).withPropertyValues(ALL).run((context) -> {
			List<String> seen = new ArrayList<>();
			context.getBean(Plasma.class).pipe((chemical) -> seen.add(chemical.type()));
			context.publishEvent(new Unwanted());
			AvailabilityChangeEvent.publish(context, ReadinessState.REFUSING_TRAFFIC);
			context.publishEvent(new Paid("a"));
			assertThat(seen).containsOnlyOnce("order.paid").doesNotContain("Unwanted", "ReadinessState");
		});
	}

	@Test
	void eventThatOnlyAnUnlessOrAGeneOrAFunctionNamesCrosses() {
		Cells.runner(Deadline.class)
			.withPropertyValues(ALL, "organic.dna.genes.note.triggers=Unwanted", "organic.dna.genes.note.store=noted")
			.run((context) -> {
				List<Object> heard = context.getBean(Deadline.class).heard;
				context.getBean(Plasma.class).on(Wrapped.class, heard::add);
				Stream.of(new Placed("a", "eu"), new Placed("b", "eu"), new Paid("a"), new Unwanted(), new Wrapped())
					.forEach(context::publishEvent);
				Cells.advance(context, Duration.ofHours(1));
				assertThat(heard).containsExactly(new Wrapped(), "b");
				assertThat(context.getBean(Plasma.class).has("noted")).isTrue();
			});
	}

	@Test
	void eventsFromBeforeTheWiringAreKept() {
		Cells.runner(Early.class, Reactions.class)
			.withPropertyValues(ALL)
			.run((context) -> assertThat(context.getBean(Reactions.class).heard).containsExactly("any first",
					"any second", "eu second", "assessed 1", "assessed 2"));
	}

	@Test
	void failureReachesThePublisher() {
		Cells.runner(Reactions.class)
			.withPropertyValues(ALL)
			.run((context) -> assertThatThrownBy(() -> context.publishEvent(new Paid(""))).hasMessage("No id"));
	}

	interface OrderEvent {

		String id();

	}

	record Placed(String id, String region) implements OrderEvent {
	}

	@ChemicalType("order.paid")
	record Paid(String id) implements OrderEvent {
	}

	record Assessed(int number) {
	}

	record Unwanted() {
	}

	record Wrapped() {
	}

	static class Classic extends ApplicationEvent {

		Classic() {
			super("test");
		}

	}

	static class Starting {

		final List<String> heard = new ArrayList<>();

		@Reaction
		void ready(ApplicationReadyEvent event) {
			heard.add("ready");
		}

		@Reaction("ApplicationReadyEvent")
		void named() {
			heard.add("named");
		}

		@Reaction
		void available(AvailabilityChangeEvent<ReadinessState> event) {
			heard.add(event.getState().name());
		}

		@Reaction
		void closed(ContextClosedEvent event) {
			heard.add("closed");
		}

	}

	record HandingOn(Plasma plasma) {
		@EventListener
		void ready(ApplicationReadyEvent event) {
			plasma.emit(event);
		}
	}

	record Greeting(Plasma plasma) {
		@EventListener(ApplicationReadyEvent.class)
		void ready() {
			plasma.emit("hello");
		}
	}

	interface Relay {

		Plasma plasma();

	}

	record PlainRelay(Plasma plasma) implements Relay {
	}

	@Organelle
	record OrganelleRelay(Plasma plasma) implements Relay {
	}

	record AfterCommit(Relay relay) {
		@TransactionalEventListener
		void on(Classic event) {
			relay.plasma().emit(event);
		}
	}

	static class Listeners {

		final List<String> heard = new ArrayList<>();

		@EventListener
		void any(OrderEvent event) {
			heard.add("any " + event.id());
		}

		@EventListener(condition = "#order.region() == 'eu'")
		List<Assessed> european(Placed order) {
			heard.add("eu " + order.id());
			return List.of(new Assessed(1), new Assessed(2));
		}

		@EventListener
		void assessed(Assessed event) {
			heard.add("assessed " + event.number());
		}

		@EventListener
		void classic(Classic event) {
			heard.add("classic");
		}

		@EventListener
		void wrapped(PayloadApplicationEvent<Wrapped> event) {
			heard.add("wrapped " + event.getPayload());
		}

	}

	static class Reactions {

		final List<String> heard = new ArrayList<>();

		@Reaction
		void any(OrderEvent event) {
			if (event.id().isEmpty()) {
				throw new IllegalStateException("No id");
			}
			heard.add("any " + event.id());
		}

		@Reaction("{region: eu}")
		List<Assessed> european(Placed order) {
			heard.add("eu " + order.id());
			return List.of(new Assessed(1), new Assessed(2));
		}

		@Reaction
		void assessed(Assessed event) {
			heard.add("assessed " + event.number());
		}

		@Reaction
		void classic(Classic event) {
			heard.add("classic");
		}

		@Reaction
		void wrapped(PayloadApplicationEvent<Wrapped> event) {
			heard.add("wrapped " + event.getPayload());
		}

	}

	static class Audit {

		final List<Object> heard = new ArrayList<>();

		@Reaction
		void on(Object event) {
			heard.add(event);
		}

	}

	static class Deadline {

		final List<Object> heard = new CopyOnWriteArrayList<>();

		@Reaction(key = "id", after = "30m", unless = "order.paid", delivery = Delivery.ASYNC)
		void cancel(Placed order) {
			heard.add(order.id());
		}

	}

	record Early(ApplicationEventPublisher events) implements InitializingBean, SmartInitializingSingleton {
		@Override
		public void afterPropertiesSet() {
			events.publishEvent(new Paid("first"));
		}

		@Override
		public void afterSingletonsInstantiated() {
			events.publishEvent(new Placed("second", "eu"));
		}
	}

}
