package dev.organic.sample;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.logging.LogType;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** Starts the sample and a browser for each test. Screenshots go to {@code target}. */
abstract class InBrowser {

	private final String database = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";

	ChromeDriver browser;

	ConfigurableApplicationContext sample;

	String start(String... settings) {
		return start(new SpringApplicationBuilder(SampleApplication.class), settings);
	}

	/** A second start keeps the browser and the database. */
	String start(SpringApplicationBuilder application, String... settings) {
		browser = (browser != null) ? browser : Browser.start();
		Optional.ofNullable(sample).ifPresent(ConfigurableApplicationContext::close);
		sample = application
			.run(Stream.concat(Stream.of("--server.port=0", "--spring.datasource.url=" + database), Stream.of(settings))
				.toArray(String[]::new));
		return address("server");
	}

	String address(String port) {
		return "http://127.0.0.1:" + sample.getEnvironment().getProperty("local." + port + ".port");
	}

	@AfterEach
	void stop() {
		Optional.ofNullable(browser).ifPresent(ChromeDriver::quit);
		Optional.ofNullable(sample).ifPresent(ConfigurableApplicationContext::close);
	}

	WebElement find(String selector) {
		return browser.findElement(By.cssSelector(selector));
	}

	List<String> texts(String selector) {
		return ((List<?>) browser.executeScript(
				"return [...document.querySelectorAll(arguments[0])].map((each) => each.textContent)", selector))
			.stream()
			.map(String::valueOf)
			.toList();
	}

	/** Clicks the first element under a selector whose text begins so. */
	void click(String selector, String text) {
		eventually(() -> {
			List<WebElement> found = browser.findElements(By.cssSelector(selector))
				.stream()
				.filter((each) -> each.getDomProperty("textContent").startsWith(text))
				.toList();
			assertThat(found).as(selector + " " + text).isNotEmpty();
			browser.executeScript("arguments[0].scrollIntoView({block: 'center'})", found.get(0));
			found.get(0).click();
		});
	}

	void awaitText(String selector, String... texts) {
		eventually(() -> assertThat(find(selector).getDomProperty("textContent")).contains(texts));
	}

	/** The page redraws as counts change, so an element may go stale at any time. */
	static void eventually(ThrowingRunnable step) {
		await().atMost(Duration.ofSeconds(30)).ignoreExceptionsInstanceOf(WebDriverException.class).untilAsserted(step);
	}

	/** Takes the page in light and dark, wide and on a phone, which it must fit. */
	void screenshots(String name) throws IOException {
		for (int width : List.of(375, 1440)) {
			browser.executeCdpCommand("Emulation.setDeviceMetricsOverride", Map.of("width", width, "height",
					(width < 400) ? 2400 : 1500, "deviceScaleFactor", 1, "mobile", false));
			for (String scheme : List.of("dark", "light")) {
				browser.executeCdpCommand("Emulation.setEmulatedMedia",
						Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
				screenshot(name + "-" + width + "-" + scheme);
			}
			assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
				.isLessThanOrEqualTo(width);
		}
	}

	void screenshot(String name) throws IOException {
		browser.executeScript("window.scrollTo(0, 0)");
		Files.write(Path.of("target", name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
	}

	void assertQuietConsole() {
		assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
	}

}
