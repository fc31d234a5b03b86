package dev.organic.actuate;

import java.security.Principal;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** A write is logged with its user, whether or not its request has a body. */
@ExtendWith(OutputCaptureExtension.class)
class WriteLogTests {

	@Test
	void postWithNoBodyNamesItsUser(CapturedOutput log) {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
			.properties("server.port=0", "server.address=127.0.0.1",
					"management.endpoints.web.exposure.include=outbox,synapse",
					"management.endpoints.access.default=unrestricted")
			.run()) {
			assertThat(Stream.of("outbox/9", "synapse/9", "synapse")
				.map((path) -> Http.of(context).send("POST", "/actuator/" + path, null).status()))
				.containsExactly(404, 404, 200);
			assertThat(log).contains("User ops asks over HTTP to retry outbox row 9.",
					"User ops asks over HTTP to retry the synapse's dead letter 9.",
					"User ops asks over HTTP to retry all of the synapse's dead letters.");
		}
	}

	@EnableAutoConfiguration
	static class Application {

		@Bean
		Filter login() {
			return (request, response, chain) -> chain
				.doFilter(new HttpServletRequestWrapper((HttpServletRequest) request) {

					@Override
					public Principal getUserPrincipal() {
						return () -> "ops";
					}

				}, response);
		}

	}

}
