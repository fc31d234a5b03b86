package dev.organic.sample;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class WelcomeTests {

	@Test
	void startHasNoWarningAndEndsWithPagesThatOpen(@TempDir Path data, CapturedOutput output) throws Exception {
		try (ConfigurableApplicationContext context = SpringApplication.run(SampleApplication.class, "--server.port=0",
				"--sample.data=" + data)) {
			String log = output.getOut();
			assertThat(log).doesNotContain(" WARN ").containsOnlyOnce("The sample is ready");
			List<String> pages = log.substring(log.indexOf("Open these pages:"))
				.strip()
				.lines()
				.skip(2)
				.map((line) -> line.replaceFirst(".* ", ""))
				.toList();
			assertThat(pages).hasSize(3).anyMatch((page) -> page.endsWith("/actuator/microscope"));
			HttpClient http = HttpClient.newBuilder().followRedirects(HttpClient.Redirect.NORMAL).build();
			for (String page : pages) {
				assertThat(http
					.send(HttpRequest.newBuilder(URI.create(page)).build(), HttpResponse.BodyHandlers.discarding())
					.statusCode()).as(page).isEqualTo(200);
			}
		}
	}

}
