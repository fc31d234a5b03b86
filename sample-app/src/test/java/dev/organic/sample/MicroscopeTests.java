package dev.organic.sample;

import java.io.IOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

import dev.organic.chemical.Chemical;
import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/** Looks at the sample through the page. */
class MicroscopeTests extends InBrowser {

	@Test
	void placedOrderShowsAsAnEdgeATraceAndInTheStore() throws IOException {
		String site = start();
		browser.get(site + "/orders");
		find("[name=item]").sendKeys(" <img src=x>");
		find("form button").click();
		awaitText("main", "<img src=x>");
		screenshot("orders");
		browser.get(site + "/actuator/microscope");
		eventually(() -> assertThat(find("[data-flow='Payment order.paid Shipping']").getDomAttribute("class"))
			.contains("durable")
			.doesNotContain("unseen"));
		assertThat(find("[data-flow='Router page Render']").getCssValue("stroke-width"))
			.isNotEqualTo(find(".edge.durable").getCssValue("stroke-width"));
		awaitText("#trouble", "No reaction is failing, late or paused.");
		eventually(() -> browser.findElement(By.xpath("//summary[code='order.placed']")).click());
		awaitText("details[open]", "payment#charge", "order.paid", "shipping#ship", "order.shipped");
		find("#pattern").sendKeys("order.*", Keys.ENTER);
		awaitText("#store", "order.shipped", "Seed packet <img src=x>");
		eventually(() -> assertThat(find("#store").getText()).doesNotContain("site.link"));
		screenshot("microscope");
		eventually(() -> find("[data-key='organelle:Shipping']").sendKeys(Keys.ENTER));
		awaitText("#details-title", "Reactions of Shipping");
		assertThat(browser.switchTo().activeElement().getDomAttribute("data-key")).isEqualTo("organelle:Shipping");
		assertThat(browser.findElements(By.tagName("img"))).isEmpty();
		assertQuietConsole();
		find("#pattern").clear();
		find("#pattern").sendKeys("{total: {$gte 5}}", Keys.ENTER);
		awaitText("#pattern-error", "expected ':' at column 15");
	}

	@Test
	void waitsJoinsAndAnExplanationSayWhyAnOrderHasNotShipped() throws IOException {
		String site = start("--organic.reactions.[payment#charge].attempts=1");
		IntStream.range(0, 7)
			.forEach((n) -> sample.getBean(Plasma.class)
				.store(Chemical.of("order.placed")
					.with("orderId", "A" + n)
					.with("item", "Fern")
					.with("quantity", 999)));
		browser.get(site + "/actuator/microscope");
		awaitText(".held.wait", "payment#cancelUnpaid", "7 waits: 30m, unless order.paid comes first", "A0");
		awaitText(".held.join", "shipping#ship", "7 open joins");
		assertThat(texts(".held.join [data-head='Waits for']")).hasSize(5).containsOnly("order.paid");
		click(".held.wait button", "Next");
		awaitText(".held.wait", "6–7 of 7", "A6");

		find("#chemical").sendKeys("{\"type\": \"order.placed\", \"orderId\": \"1\", \"quantity\": \"<img src=x>\"}",
				Keys.ENTER);
		awaitText("#explanation .no", "report-large-orders", "quantity was", "<img src=x>");
		assertThat(texts("#explanation .yes code")).containsExactlyInAnyOrder("payment#charge", "payment#cancelUnpaid",
				"packing#pack");
		browser.executeScript(
				"['attention', 'letters', 'cell'].forEach((id) => document.getElementById(id).style.display = 'none')");
		screenshots("panels");
		assertQuietConsole();
		find("#chemical").clear();
		find("#chemical").sendKeys("order.placed", Keys.ENTER);
		awaitText("#explanation", "The emit would fail", "cannot be keyed by 'orderId'");
		find("#chemical").sendKeys("}", Keys.ENTER);
		awaitText("#chemical-error", "chemical is no JSON");
	}

	@Test
	void largeCellUnderAContextPathHasNoOverlapIsSearchedAndNamesTheMissingEndpoint() throws IOException {
		String longName = "QuarterlyCrossBorderInvoiceReconciliationScheduler";
		String longType = "accounting.cross-border.invoice.reconciliation.completed";
		Stream<String> relays = IntStream.range(0, 200)
			.boxed()
			.flatMap((i) -> Stream
				.of("source=" + Relay.class.getName(), "takes=" + ((i == 199) ? longType : "step." + i / 3),
						"gives=" + ((i == 70) ? longType : "step." + (i + 1)))
				.map((key) -> "--organic.dna.plasma." + ((i == 199) ? longName : "Relay" + i) + "." + key));
		String site = start(
				Stream
					.concat(relays,
							Stream.of("--server.servlet.context-path=/shop",
									"--management.endpoints.web.exposure.include=microscope,plasma"))
					.toArray(String[]::new));
		sample.getBean(Plasma.class).emit("step.0");
		sample.getBean(Plasma.class).emit("<img src=x>");
		browser.get(site + "/shop/actuator/microscope");
		awaitText("#store", "Add chemicals to management.endpoints.web.exposure.include");
		awaitText("#trouble", "Add outbox to management.endpoints.web.exposure.include");
		awaitText("#details", "<img src=x>");
		screenshots("large");
		assertThat(texts(".node.organelle .name")).hasSizeGreaterThan(200).contains(longName);
		assertThat(texts(".label")).anyMatch((label) -> label.endsWith(longType + " 1"));
		assertNothingOverlapsOrSticksOut();

		find("#find").sendKeys("relay2");
		awaitText("#view", "11 found");
		find("#find").sendKeys(Keys.ENTER);
		awaitText("#view", "Relay2 and its neighbours");
		assertThat(texts(".node .name")).containsExactlyInAnyOrder("application", "Relay2", "Relay9", "Relay10",
				"Relay11");
		click("#view button", "Show the whole cell");
		find("#find").sendKeys("reconciliation.comp");
		eventually(() -> assertThat(texts(".node .name")).containsExactly("Relay70", longName));
		assertNothingOverlapsOrSticksOut();
		screenshot("focus");
		assertQuietConsole();
	}

	private void assertNothingOverlapsOrSticksOut() {
		assertThat(browser.executeScript(
				"""
						const boxes = [...document.querySelectorAll('.node, .label')].map((each) => each.getBoundingClientRect());
						return boxes.filter((a) => boxes.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length
							+ [...document.querySelectorAll('.node .name')].filter((name) => name.getBBox().width > name.previousSibling.getBBox().width).length;
						"""))
			.isEqualTo(0L);
	}

	record Relay(Plasma plasma, Dna dna) {

		@Reaction("@takes")
		void pass() {
			plasma.emit(dna.get("gives"));
		}

	}

}
