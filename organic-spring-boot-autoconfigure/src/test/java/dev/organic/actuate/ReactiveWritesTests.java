package dev.organic.actuate;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.web.server.SecurityWebFilterChain;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** The outbox's writes under WebFlux. The sample's browser tests cover servlets. */
@ExtendWith(OutputCaptureExtension.class)
class ReactiveWritesTests {

	private static final String LOGIN = "Basic "
			+ Base64.getEncoder().encodeToString("ops:pw".getBytes(StandardCharsets.UTF_8));

	@ParameterizedTest
	@ValueSource(strings = { "spring.webflux.base-path=/ops",
			"management.server.base-path=/ops,management.server.port=0,management.server.address=127.0.0.1" })
	void pageGivesTheTokenThatAWriteNeedsAndNoMistakeWidensADiscard(String place, CapturedOutput log) {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
			.web(WebApplicationType.REACTIVE)
			.properties("test.security=true",
					"spring.autoconfigure.exclude=org.springframework.boot.reactor.netty.autoconfigure.actuate.web.server.NettyReactiveManagementContextAutoConfiguration",
					"server.port=0", "server.address=127.0.0.1",
					"management.endpoints.web.exposure.include=outbox,microscope,synapse",
					"management.endpoint.synapse.access=unrestricted", "management.endpoint.outbox.access=unrestricted")
			.properties(place.split(","))
			.run()) {
			Http http = new Http(context.getEnvironment().getRequiredProperty("local.management.port", Integer.class));
			String pause = "{\"reaction\": \"pay\", \"action\": \"pause\"}";
			assertThat(http.send("POST", "/ops/actuator/outbox", pause, "Authorization", LOGIN).status())
				.isEqualTo(403);
			assertThat(http.get("/ops/actuator/microscope", "Authorization", LOGIN)
				.headers()
				.firstValue("Organic-Csrf-Token")).isEmpty();

			Map<String, List<String>> given = http
				.get("/ops/actuator/microscope", "Authorization", LOGIN, "Organic-Csrf", "fetch")
				.headers()
				.map();
			assertThat(http
				.send("POST", "/ops/actuator/outbox", pause, "Authorization", LOGIN, "Cookie",
						given.get("Set-Cookie").get(0).split(";")[0], given.get("Organic-Csrf-Header").get(0),
						given.get("Organic-Csrf-Token").get(0))
				.body()).isEqualTo("{\"paused\":true}");
			assertThat(log).contains("User ops asks over HTTP to pause pay.");

			String[] headers = { "Authorization", LOGIN, "Cookie", given.get("Set-Cookie").get(0).split(";")[0],
					given.get("Organic-Csrf-Header").get(0), given.get("Organic-Csrf-Token").get(0) };
			assertThat(List.of(
					http.send("DELETE", "/ops/actuator/outbox?reaction=pay", "{\"errorClass\": \"a\"}", headers),
					http.send("DELETE", "/ops/actuator/outbox?reaction=pay&error=a", null, headers)))
				.extracting(Http.Reply::status)
				.containsOnly(400);
			assertThat(log).doesNotContain("to discard");
			assertThat(http.send("POST", "/ops/actuator/outbox/9", null, headers).status()).isEqualTo(404);
			assertThat(http.send("POST", "/ops/actuator/synapse", null, headers).body()).contains("\"retried\":0");
			assertThat(log).contains("User ops asks over HTTP to retry outbox row 9.",
					"User ops asks over HTTP to retry all of the synapse's");
			assertThat(http.send("DELETE", "/ops/actuator/outbox?reaction=pay&errorClass=a", null, headers).body())
				.isEqualTo("{\"discarded\":0}");
		}
	}

	@EnableAutoConfiguration
	@Configuration(proxyBeanMethods = false)
	@EnableWebFluxSecurity
	static class Application {

		@Bean
		SecurityWebFilterChain chain(ServerHttpSecurity http) {
			return http.authorizeExchange((all) -> all.anyExchange().authenticated())
				.httpBasic(Customizer.withDefaults())
				.build();
		}

		@Bean
		MapReactiveUserDetailsService users() {
			return new MapReactiveUserDetailsService(User.withUsername("ops").password("{noop}pw").build());
		}

		@Reaction(id = "pay", pattern = "pay", delivery = Delivery.DURABLE)
		void pay() {
		}

	}

}
