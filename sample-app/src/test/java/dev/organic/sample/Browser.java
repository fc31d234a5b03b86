package dev.organic.sample;

import java.io.File;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

import org.junit.jupiter.api.Assumptions;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

import static org.assertj.core.api.Assertions.assertThat;

/** Headless Chromium, where the machine has it. */
final class Browser {

	private Browser() {
	}

	/**
	 * Starts it. Without one the test is skipped, or fails under
	 * {@code -Dbrowser.required}.
	 */
	static ChromeDriver start() {
		Optional<File> browser = onPath("chromium", "chromium-browser", "google-chrome");
		Optional<File> driver = onPath("chromedriver");
		if (browser.isEmpty() || driver.isEmpty()) {
			String reason = "The browser test needs chromium and chromedriver on the PATH.";
			assertThat(Boolean.getBoolean("browser.required")).as(reason).isFalse();
			System.err.println("Skipped: " + reason);
			Assumptions.abort(reason);
		}
		ChromeOptions options = new ChromeOptions().setBinary(browser.get())
			.addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
					"--disable-background-networking", "--disable-component-update", "--disable-sync",
					"--disable-dev-shm-usage", "--window-size=1440,1400");
		if (System.getProperty("user.name").equals("root")) {
			options.addArguments("--no-sandbox");
		}
		options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
		return new ChromeDriver(new ChromeDriverService.Builder().usingDriverExecutable(driver.get()).build(), options);
	}

	private static Optional<File> onPath(String... names) {
		return Stream.of(names)
			.flatMap((name) -> Stream.of(System.getenv("PATH").split(File.pathSeparator))
				.map((folder) -> new File(folder, name)))
			.filter(File::canExecute)
			.findFirst();
	}

}
