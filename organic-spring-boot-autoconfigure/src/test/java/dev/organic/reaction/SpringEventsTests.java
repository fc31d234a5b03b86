package dev.organic.reaction;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.Source;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class SpringEventsTests {

	@Test
	void eventsCrossBothWaysWithNoEcho() {
		Cells.runner(Both.class)
			.withPropertyValues("organic.spring-events.in=Ping",
					"organic.spring-events.out=other,{type: Ping, n: {$lt: 3}}",
					"organic.plasma.throw-on-missing-handler=true")
			.run((context) -> {
				context.publishEvent(new Ping(1));
				context.getBean(Plasma.class).emit(new Ping(2));
				context.getBean(Plasma.class).emit(new Ping(3));
				context.getBean(Plasma.class).emit("other");
				context.publishEvent(Map.of("no", "type"));
				assertThat(context.getBean(Both.class).heard).containsExactlyInAnyOrder("listener 1", "reaction 1",
						"listener 2", "reaction 2", "reaction 3", "listener other");
			});
	}

	@Test
	void nothingCrossesUnlessItIsListed() {
		Cells.runner(Both.class).run((context) -> {
			context.publishEvent(new Ping(1));
			context.getBean(Plasma.class).emit(new Ping(2));
			assertThat(context.getBean(Both.class).heard).containsExactly("listener 1", "reaction 2");
		});
	}

	@Test
	void patternWithoutItsQuotesInYamlIsRefused(@TempDir Path folder) {
		assertThatThrownBy(() -> Cells.withYaml(folder, "organic.spring-events.in: {type: Ping}").run())
			.hasStackTraceContaining("Quote the pattern");
	}

	record Ping(int n) {
	}

	static class Both {

		final List<String> heard = new ArrayList<>();

		@EventListener
		void listen(Ping ping) {
			heard.add("listener " + ping.n());
		}

		@EventListener
		void listen(Chemical chemical) {
			heard.add("listener " + chemical.type());
		}

		@Reaction
		void react(Ping ping) {
			heard.add("reaction " + ping.n());
		}

	}

	private static final String HERE = "dev.organic.reaction.SpringEventsTests";

	@ParameterizedTest
	@ValueSource(strings = { "DomainEvent", "OrderEvent", "order.shipped", "Shipped", HERE + ".DomainEvent",
			HERE + "$DomainEvent", HERE + ".Shipped", "dev.organic.reaction.*", "{type: DomainEvent, region: eu}",
			"{type: {$in: [Ping, DomainEvent]}}", "DomainEvent,Shipped" })
	void entryNamesAClassOrASupertypeInAnySpelling(String entry) {
		Cells.runner(Orders.class)
			.withPropertyValues("organic.spring-events.in=" + entry, "organic.cell.strict=true")
			.run((context) -> {
				context.publishEvent(new Shipped("eu"));
				assertThat(context.getBean(Orders.class).heard).containsExactly("listener eu", "reaction eu");
			});
		Cells.runner(Orders.class)
			.withPropertyValues("organic.spring-events.out=" + entry, "organic.cell.strict=true")
			.run((context) -> {
				context.getBean(Plasma.class).emit(new Shipped("eu"));
				assertThat(context.getBean(Orders.class).heard).containsExactly("listener eu", "reaction eu");
			});
	}

	@ParameterizedTest
	@ValueSource(strings = { "{type: DomainEvent, region: us}", "{type: {$ne: order.shipped}}", "Domain*", "java.*",
			"Ping" })
	void otherNamesOfAClassDoNotWidenAnEntry(String entry) {
		Cells.runner(Orders.class).withPropertyValues("organic.spring-events.in=" + entry).run((context) -> {
			context.publishEvent(new Shipped("eu"));
			assertThat(context.getBean(Orders.class).heard).containsExactly("listener eu");
		});
	}

	@ParameterizedTest
	@CsvSource({ "in, DomainEvnt, Did you mean DomainEvent?", "in, order.shiped, Did you mean order.shipped?",
			"in, com.example.Shipped, full name", "in, com.exmple.*, full name",
			"out, DomainEvnt, Did you mean DomainEvent?" })
	@ExtendWith(OutputCaptureExtension.class)
	void entryThatCanMatchNothingIsReported(String list, String entry, String advice, CapturedOutput output) {
		String property = "organic.spring-events." + list;
		Cells.runner(Orders.class)
			.withPropertyValues(property + "=" + entry)
			.run((context) -> assertThat(context).hasNotFailed());
		assertThat(output).contains(property, entry, "can match nothing", advice);
		Cells.runner(Orders.class)
			.withPropertyValues(property + "=" + entry, "organic.cell.strict=true")
			.run((context) -> assertThat(context).getFailure().hasMessageContainingAll(entry, "can match nothing"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "ServletRequestHandledEvent", "org.springframework.boot.context.event.*", "Serializable",
			"invoice.sent", "invoice.*", "*" })
	void librarysClassOrATypeWithoutAClassIsNoFault(String entry) {
		Cells.runner(Orders.class)
			.withPropertyValues("organic.spring-events.in=" + entry, "organic.cell.strict=true")
			.run((context) -> assertThat(context).hasNotFailed());
	}

	@Test
	void restoredChemicalGoesOutByItsSupertype() {
		Cells.runner(Orders.class).withPropertyValues("organic.spring-events.out=DomainEvent").run((context) -> {
			ChemicalJson json = context.getBean(ChemicalJson.class);
			Shipped sent = new Shipped("eu");
			context.getBean(Plasma.class)
				.emit(json.read("order.shipped",
						json.packer().forCall(sent, (chemical) -> Map.of(0, sent), Long.MAX_VALUE), Source.CALL));
			assertThat(context.getBean(Orders.class).heard).containsExactly("listener eu", "reaction eu");
		});
	}

	interface DomainEvent extends java.io.Serializable {

	}

	interface OrderEvent extends DomainEvent {

	}

	@ChemicalType("order.shipped")
	record Shipped(String region) implements OrderEvent {
	}

	static class Orders {

		final List<String> heard = new ArrayList<>();

		@EventListener
		@Order(0)
		void listen(Shipped shipped) {
			heard.add("listener " + shipped.region());
		}

		@Reaction
		void react(Shipped shipped) {
			heard.add("reaction " + shipped.region());
		}

		@Reaction("invoice.sent")
		void invoiced() {
			heard.add("invoiced");
		}

	}

}
