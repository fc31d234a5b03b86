package dev.organic.reaction;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.io.ClassPathResource;

import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.cell.Cell;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.dna.Dna;
import dev.organic.dna.FromDna;
import dev.organic.gene.Genes;
import dev.organic.plasma.ChemicalMatcher;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.CheckedChemicals.OrderPlaced;
import dev.organic.reaction.CheckedChemicals.Orders;
import dev.organic.reaction.CheckedChemicals.Paid;
import dev.organic.reaction.CheckedChemicals.Payments;
import dev.organic.reaction.CheckedChemicals.Takers;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** Patterns, keys and moments are set against the declared classes at start-up. */
@ExtendWith(OutputCaptureExtension.class)
class PatternCheckTests {

	private static final String STRICT = "organic.cell.strict=true";

	private static List<String> reports(CapturedOutput output) {
		return output.getAll()
			.lines()
			.filter((line) -> line.contains("can never match") || line.contains("cannot give"))
			.toList();
	}

	private static String[] desk(String path, Class<?> source, String pattern) {
		return new String[] { "organic.dna." + path + ".source=" + source.getName(),
				"organic.dna." + path + ".reactOn=" + pattern };
	}

	@Test
	void patternIsReportedWithItsCureExactlyIfItCannotMatch(CapturedOutput output) throws Exception {
		List<String[]> cases = cases();
		List<String> properties = new ArrayList<>();
		for (int i = 0; i < cases.size(); i++) {
			properties.addAll(List.of(desk("plasma.desk" + i,
					Class.forName(CheckedChemicals.class.getName() + "$" + cases.get(i)[0]), cases.get(i)[1])));
		}
		Cells.runner()
			.withInitializer((context) -> AutoConfigurationPackages.register((BeanDefinitionRegistry) context,
					getClass().getPackageName()))
			.withPropertyValues(properties.toArray(String[]::new))
			.run((context) -> assertThat(context).hasNotFailed());
		List<String> reports = reports(output);
		SoftAssertions.assertSoftly((softly) -> {
			for (int i = 0; i < cases.size(); i++) {
				String[] each = cases.get(i);
				String place = "Reaction desk" + i + "#on";
				List<String> own = reports.stream().filter((line) -> line.contains(place)).toList();
				softly.assertThat(own)
					.as(each[1])
					.hasSize(each.length - 2)
					.allMatch((line) -> line.contains(each[each.length - 1]));
			}
		});
	}

	/** A line has a bean, its pattern, and what the report says if there is to be one. */
	private static List<String[]> cases() throws IOException {
		return new ClassPathResource("pattern-checks.txt", PatternCheckTests.class)
			.getContentAsString(StandardCharsets.UTF_8)
			.lines()
			.map((line) -> line.split(" *\\| "))
			.toList();
	}

	@Test
	void strictCellStopsAndListsEveryFaultAtOnce() {
		Cells.runner(Typos.class)
			.withPropertyValues(STRICT)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll(
						"Typos#region has the pattern \"{regoin: eu}\", which can never match: OrderPlaced has no field 'regoin'. Did you mean region?",
						"Typos#status has the pattern", "Correct these 2 faults"));
	}

	@Test
	void keyAndMomentAreChecked(CapturedOutput output) {
		Cells.runner(Keys.class, Takers.class).run((context) -> assertThat(context).hasNotFailed());
		assertThat(reports(output)).map((line) -> line.substring(line.indexOf("Keys#") + 5))
			.satisfiesExactlyInAnyOrder((line) -> assertThat(line).isEqualTo(
					"besidePattern has key = \"ordrId\", which its chemicals cannot give: OrderPlaced has no field 'ordrId'. Did you mean orderId?"),
					(line) -> assertThat(line).startsWith("besideOtherType").endsWith("Did you mean orderId?"),
					(line) -> assertThat(line).startsWith("deep").endsWith("Did you mean tier?"),
					(line) -> assertThat(line).startsWith("bean").contains("is a Parcel, which cannot be a key"),
					(line) -> assertThat(line).startsWith("join").contains("Paid has no field 'count'"),
					(line) -> assertThat(line).startsWith("cancelLacksKey").contains("Paid has no field 'trace'"),
					(line) -> assertThat(line).startsWith("cancel has the pattern").endsWith("Did you mean PAID?"),
					(line) -> assertThat(line).startsWith("moment has at = \"deu\"").endsWith("Did you mean due?"),
					(line) -> assertThat(line).startsWith("noZone").contains("LocalDateTime, which is no moment"));
	}

	@Test
	void genesPropertiesAndDnaAreCheckedAndNamedWithTheirLines(@TempDir Path folder, CapturedOutput output) {
		Cells.withYaml(folder, """
				organic:
				  spring-events:
				    in: ["{type: OrderPlaced, status: SHIPED}"]
				    out: "{type: check.paid, regoin: eu}"
				  dna:
				    plasma:
				      Desk:
				        source: %s
				        reactOn: {regoin: eu}
				      Reader:
				        source: %s
				        bound: "{type: check.paid, orderId: 1}"
				        read: {type: check.paid, due: {$gt: soon}}
				    genes:
				      late:
				        triggers: {type: check.paid, regoin: eu}
				        unless: {type: OrderPlaced, count: none}
				        key: ordrId
				        at: region.due
				        emit: check.paid.late
				""".formatted(Orders.class.getName(), Reader.class.getName()), Takers.class).run().close();
		assertThat(String.join("\n", reports(output))).hasLineCount(9)
			.contains("The property organic.spring-events.in (application.yml, line 3) has the pattern",
					"The property organic.spring-events.out (application.yml, line 4) has the pattern",
					"Reaction Desk#on, through DNA key plasma.Desk.reactOn (application.yml, line 9), has the pattern",
					"DNA key plasma.reader.bound (application.yml, line 12) has the pattern",
					"DNA key plasma.Reader.read (application.yml, line 13) has the pattern",
					"DNA key genes.late.triggers (application.yml, line 16) has the pattern",
					"DNA key genes.late.unless (application.yml, line 17) has the pattern",
					"Gene late (application.yml, line 16) has key = \"ordrId\"",
					"Gene late (application.yml, line 16) has at = \"region.due\"");
	}

	@Test
	void patternsOfThePersistedStoreAreChecked() {
		Cells.withDatabase(Takers.class)
			.withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class))
			.withPropertyValues(STRICT, "organic.store.persist=a,{type: check.paid, regoin: eu}")
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("The property organic.store.persist", "Did you mean region?"));
	}

	@Test
	void whatComesAfterTheStartIsRefusedByAStrictCellAndWarnedOfByAnother(CapturedOutput output) {
		Map<String, Object> gene = Map.of("triggers", "{type: check.paid, status: SHIPED}", "answer", 1);
		Cells.runner(Takers.class)
			.withPropertyValues(desk("later.Desk", Payments.class, "{regoin: eu}"))
			.run((context) -> {
				context.getBean(Genes.class).put("typo", gene);
				assertThat(context.getBean(Cell.class).build("later")).isTrue();
				assertThat(reports(output)).hasSize(2);
			})
			.withPropertyValues(STRICT)
			.run((context) -> {
				assertThatIllegalArgumentException().isThrownBy(() -> context.getBean(Genes.class).put("typo", gene))
					.withMessageContaining("Did you mean SHIPPED?");
				assertThat(context.getBean(Genes.class).list()).isEmpty();
				assertThatIllegalArgumentException().isThrownBy(() -> context.getBean(Cell.class).build("later"))
					.withMessageContaining("Did you mean region?");
			});
	}

	@Test
	void typeThatAGeneEmitsMayHaveMoreFieldsThanItsClass() {
		Cells.runner()
			.withPropertyValues(desk("plasma.Desk", Payments.class, "{channel: web}"))
			.withPropertyValues(STRICT, "organic.dna.genes.g.triggers=go", "organic.dna.genes.g.store.type=check.paid",
					"organic.dna.genes.g.store.channel=web")
			.run((context) -> assertThat(context).hasNotFailed());
	}

	@Test
	void typeThatATimerOrARouteEmitsMayHaveMoreFieldsThanItsClass(@TempDir Path folder, CapturedOutput output) {
		Cells
			.serve(folder,
					"""
							organic.dna:
							  membrane:
							    Server:
							      source: dev.organic.web.HttpMembrane
							      routes: {pay: {path: /pay, method: POST, emit: check.paid}}
							  plasma:
							    Clock: {source: dev.organic.cell.TimerOrganelle, every: 1d, emit: {type: OrderPlaced, channel: web}}
							    Payments: {source: %1$s, reactOn: {channel: web}}
							    Orders: {source: %2$s, reactOn: {type: OrderPlaced, channel: web}}
							    Slip: {source: %1$s, reactOn: {regoin: eu}}
							"""
						.formatted(Payments.class.getName(), Orders.class.getName()))
			.close();
		assertThat(reports(output)).singleElement().asString().contains("Slip#on", "Did you mean region?");
	}

	@Test
	void fileThatIsNoClassHidesNoFault(@TempDir Path folder) throws IOException {
		Cells.write(Files.createDirectories(folder.resolve("dev/organic/reaction")), "._Junk.class", "junk");
		try (URLClassLoader loader = new URLClassLoader(new URL[] { folder.toUri().toURL() },
				getClass().getClassLoader())) {
			Cells.runner()
				.withClassLoader(loader)
				.withPropertyValues(desk("plasma.Desk", Payments.class, "{regoin: eu}"))
				.withPropertyValues(STRICT)
				.run((context) -> assertThat(context).getFailure().hasMessageContaining("Did you mean region?"));
		}
	}

	@Test
	void patternsOfAMatcherOfOnesOwnAreNotJudged() {
		Cells.runner(Typos.class)
			.withBean(ChemicalMatcher.class, () -> (pattern, chemical) -> chemical.type().equals("any"))
			.withPropertyValues(STRICT)
			.run((context) -> assertThat(context).hasSingleBean(Plasma.class));
	}

	static class Typos {

		@Reaction("{regoin: eu}")
		void region(OrderPlaced order) {
		}

		@Reaction("{status: SHIPED}")
		void status(OrderPlaced order) {
		}

	}

	static class Keys {

		@Reaction(pattern = "{region: eu}", key = "ordrId", delivery = Delivery.ASYNC)
		void besidePattern(OrderPlaced order) {
		}

		@Reaction(pattern = "elsewhere", key = "ordrId", delivery = Delivery.ASYNC)
		void besideOtherType(OrderPlaced order) {
		}

		@Reaction(key = "customer.teir", delivery = Delivery.ASYNC)
		void deep(OrderPlaced order) {
		}

		@Reaction(key = "parcel", delivery = Delivery.ASYNC)
		void bean(OrderPlaced order) {
		}

		@Reaction(pattern = { "OrderPlaced", "check.paid" }, key = "count")
		void join(List<Chemical> parts) {
		}

		@Reaction(key = "trace", after = "1m", unless = "check.paid", delivery = Delivery.ASYNC)
		void cancelLacksKey(OrderPlaced order) {
		}

		@Reaction(key = "orderId", after = "1m", unless = "{type: check.paid, status: PAYD}", delivery = Delivery.ASYNC)
		void cancel(OrderPlaced order) {
		}

		@Reaction(at = "deu", delivery = Delivery.ASYNC)
		void moment(Paid paid) {
		}

		@Reaction(at = "local", delivery = Delivery.ASYNC)
		void noZone(OrderPlaced order) {
		}

		@Reaction(pattern = "elsewhere", key = "tenant", at = "deadline", delivery = Delivery.ASYNC)
		void rightOnAWiderChemical(OrderPlaced order) {
		}

		@Reaction(key = "orderId", at = "extra", delivery = Delivery.ASYNC)
		void rightOnOnePart(Paid paid, OrderPlaced order) {
		}

		@Reaction(key = "customer", at = "region", delivery = Delivery.ASYNC)
		void rightWithARecordAndText(OrderPlaced order) {
		}

	}

	static class Reader {

		Reader(@FromDna Settings settings, Dna dna) {
			dna.get("read", ChemicalPattern.class);
			dna.get("read", ChemicalPattern.class);
		}

		record Settings(ChemicalPattern bound) {
		}

	}

}
