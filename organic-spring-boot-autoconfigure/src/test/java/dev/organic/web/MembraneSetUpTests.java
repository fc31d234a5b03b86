package dev.organic.web;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.firewall.StrictHttpFirewall;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class MembraneSetUpTests {

	private static final String SERVER = "organic.dna.membrane.Server:\n  source: dev.organic.web.HttpMembrane\n  ";

	@TempDir
	Path folder;

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					routes: { a: { path: "/x/{a}", emit: a }, b: { path: "/x/:b", method: GET, emit: b } } | takes the same requests as route a
					routes: { a: { path: /x, entre: [auth], emit: a } }                                    | Did you mean enter?
					routes: { a: { path: /x, enter: [auth], emit: a } }                                    | has the guard 'auth', and nothing reacts
					routes: { a: { path: /x } }                                                            | has 0 actions
					routes: { a: { path: /error, emit: a } }                                               | the controller method
					routes: { a: { path: /x, method: GTE, emit: a } }                                      | unknown method
					routes: { a: { path: /x, redirect: { port: 1 } } }                                     | key 'port' is unknown
					routes: { a: { path: /x, rewrite: { host: b } } }                                      | rewrite.host
					params: { id: load }                                                                   | that no path has
					""")
	void mistakeStopsStartUp(String dna, String reason) {
		assertThatThrownBy(() -> Cells.serve(folder, SERVER + dna).close()).hasStackTraceContaining(reason);
	}

	@Test
	void securityJudgesRoutesAndForwardsAndNoRequestSteersARedirect() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, "test.security: true\n" + SERVER + """
				routes:
				    open: { path: /open, emit: hello }
				    closed: { path: /closed, emit: hello }
				    side: { path: /side, rewrite: { pathname: { type: replace, value: /closed } } }
				    denied: { path: /denied, emit: denied }
				    strip: { path: "/**", redirect: { searchParams: { type: replace, value: {} } } }
				""", Secured.class)) {
			Http http = Http.of(context);
			assertThat(Stream.of("/open", "/closed", "/side", "/denied").map((path) -> http.get(path).status()))
				.containsExactly(200, 401, 401, 401);
			assertThat(http.get("//other.example/x?a=1", "X-Forwarded-Host", "other.example")
				.headers()
				.firstValue("Location")).hasValue("/other.example/x");
		}
	}

	@Test
	void headGoesToItsOwnRouteWhereverThatIsWrittenAndElseToTheOneForGet() {
		try (ConfigurableApplicationContext context = Cells.serve(folder, SERVER + """
				routes:
				    getFirst: { path: /a, method: GET, status: 201, emit: hello }
				    headSecond: { path: /a, method: HEAD, status: 202, emit: hello }
				    headFirst: { path: /b, method: HEAD, status: 202, emit: hello }
				    getSecond: { path: /b, method: GET, status: 201, emit: hello }
				    getAlone: { path: /c, method: GET, status: 201, emit: hello }
				    wide: { path: "/d/{any}", method: [GET, HEAD], status: 201, emit: hello }
				""", Greeting.class)) {
			Http http = Http.of(context);
			List<String> paths = List.of("/a", "/b", "/c", "/d/controller");
			assertThat(paths).map((path) -> http.send("HEAD", path, null).status()).containsExactly(202, 202, 201, 200);
			assertThat(paths).map((path) -> http.get(path).status()).containsExactly(201, 201, 201, 200);
		}
	}

	@RestController
	static class Greeting {

		@Reaction("hello")
		String hello() {
			return "hello";
		}

		@GetMapping("/d/controller")
		String controller() {
			return "controller";
		}

	}

	static class Secured {

		@Bean
		SecurityFilterChain chain(HttpSecurity http) {
			return http
				.authorizeHttpRequests(
						(requests) -> requests.requestMatchers("/closed").authenticated().anyRequest().permitAll())
				.httpBasic(Customizer.withDefaults())
				.build();
		}

		/**
		 * The default firewall would refuse the double slash before the membrane could be
		 * tried with it.
		 */
		@Bean
		HttpFirewall lenient() {
			StrictHttpFirewall firewall = new StrictHttpFirewall();
			firewall.setAllowUrlEncodedDoubleSlash(true);
			return firewall;
		}

		@Reaction("hello")
		String hello() {
			return "hello";
		}

		@Reaction("denied")
		void deny() {
			throw new org.springframework.security.access.AccessDeniedException("no");
		}

	}

}
