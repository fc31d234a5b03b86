package dev.organic.sample;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.logging.LogType;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Drives the page in a browser, and leaves screenshots in {@code target}. */
class MicroscopeTests {

	private ChromeDriver browser;

	private ConfigurableApplicationContext sample;

	private String start(String... settings) {
		browser = Browser.start();
		sample = new SpringApplicationBuilder(SampleApplication.class).run(
				Stream
					.concat(Stream.of("--server.port=0", "--spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID()),
							Stream.of(settings))
					.toArray(String[]::new));
		return "http://127.0.0.1:" + sample.getEnvironment().getProperty("local.server.port");
	}

	@AfterEach
	void stop() {
		Optional.ofNullable(browser).ifPresent(ChromeDriver::quit);
		Optional.ofNullable(sample).ifPresent(ConfigurableApplicationContext::close);
	}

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
			.doesNotContain("unseen"));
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
		assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
		find("#pattern").clear();
		find("#pattern").sendKeys("{total: {$gte 5}}", Keys.ENTER);
		awaitText("#pattern-error", "expected ':' at column 15");
	}

	@Test
	void largeCellUnderAContextPathHasNoOverlapAndNamesTheMissingEndpoint() throws IOException {
		Stream<String> timers = IntStream.range(0, 42)
			.boxed()
			.flatMap((i) -> Stream.of("source=" + Relay.class.getName(), "takes=step." + i / 3, "gives=step." + (i + 1))
				.map((key) -> "--organic.dna.plasma.Relay" + i + "." + key));
		String site = start(
				Stream
					.concat(timers,
							Stream.of("--server.servlet.context-path=/shop",
									"--management.endpoints.web.exposure.include=microscope,plasma"))
					.toArray(String[]::new));
		sample.getBean(Plasma.class).emit("step.0");
		sample.getBean(Plasma.class).emit("<img src=x>");
		browser.executeCdpCommand("Emulation.setEmulatedMedia",
				Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", "dark"))));
		browser.get(site + "/shop/actuator/microscope");
		awaitText("#store", "Add chemicals to management.endpoints.web.exposure.include");
		awaitText("#details", "<img src=x>");
		screenshot("microscope-large");
		assertThat(browser.findElements(By.cssSelector(".node.organelle"))).hasSizeGreaterThanOrEqualTo(50);
		assertThat(browser.executeScript(
				"""
						const boxes = [...document.querySelectorAll('.node, .label')].map((each) => each.getBoundingClientRect());
						return boxes.filter((a) => boxes.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length;
						"""))
			.isEqualTo(0L);
		assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
	}

	private WebElement find(String selector) {
		return browser.findElement(By.cssSelector(selector));
	}

	private void awaitText(String selector, String... texts) {
		eventually(() -> assertThat(find(selector).getDomProperty("textContent")).contains(texts));
	}

	/** The page redraws as counts change, so an element may go stale at any time. */
	private static void eventually(ThrowingRunnable step) {
		await().atMost(Duration.ofSeconds(30)).ignoreExceptionsInstanceOf(WebDriverException.class).untilAsserted(step);
	}

	private void screenshot(String name) throws IOException {
		browser.executeScript("window.scrollTo(0, 0)");
		Files.write(Path.of("target", name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
	}

	record Relay(Plasma plasma, Dna dna) {

		@Reaction("@takes")
		void pass() {
			plasma.emit(dna.get("gives"));
		}

	}

}
