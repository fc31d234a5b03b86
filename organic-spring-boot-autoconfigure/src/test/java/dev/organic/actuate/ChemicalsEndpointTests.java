package dev.organic.actuate;

import java.security.Principal;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

class ChemicalsEndpointTests {

	private static final String[] ADMIN = { "X-Role", "admin" };

	private static ConfigurableApplicationContext context;

	private static Http http;

	private final Plasma plasma = context.getBean(Plasma.class);

	private static ConfigurableApplicationContext start(String... properties) {
		return new SpringApplicationBuilder(Application.class).properties("server.port=0", "server.address=127.0.0.1")
			.properties(properties)
			.run();
	}

	@BeforeAll
	static void startApplication() {
		context = start("management.endpoints.web.exposure.include=chemicals",
				"management.endpoint.chemicals.show-values=when-authorized",
				"management.endpoint.chemicals.roles=admin");
		http = Http.of(context);
	}

	@AfterAll
	static void stopApplication() {
		context.close();
	}

	@BeforeEach
	void emptyTheStore() {
		plasma.trashAll("*");
	}

	private static Http.Reply search(String pattern, String... headers) {
		return http.get("/actuator/chemicals?pattern=" + Http.encode(pattern), headers);
	}

	@Test
	void listsOldestFirstWithPatternAndPaging() {
		IntStream.range(0, 150).forEach((n) -> plasma.store(Chemical.of("item").with("n", n)));
		JsonNode all = http.get("/actuator/chemicals", ADMIN).json();
		assertThat(all.get("total").asInt()).isEqualTo(150);
		assertThat(all.get("chemicals")).hasSize(100);
		assertThat(all.at("/chemicals/0").propertyNames()).containsExactly("type", "storedAt", "fields");
		assertThat(Instant.parse(all.at("/chemicals/0/storedAt").asString())).isInThePast();
		JsonNode page = http
			.get("/actuator/chemicals?offset=2&limit=2&pattern=" + Http.encode("{type: item, n: {$gte: 140}}"), ADMIN)
			.json();
		assertThat(page.get("total").asInt()).isEqualTo(10);
		assertThat(page.findValuesAsString("n")).containsExactly("142", "143");
	}

	@Test
	void badInputGets400AndTheReason() {
		assertThat(search("{a 1}")).returns(400, Http.Reply::status)
			.extracting(Http.Reply::body)
			.asString()
			.contains("expected ':' at column 4");
		for (String query : List.of("limit=1001", "limit=ten", "offset=-1")) {
			assertThat(http.get("/actuator/chemicals?" + query)).returns(400, Http.Reply::status)
				.extracting(Http.Reply::body)
				.asString()
				.contains("must be a whole number");
		}
	}

	@Test
	void valuesNeedTheRoleAndPassTheSanitizingFunctions() {
		plasma.store(Chemical.of("login").with("user", Map.of("name", "ada", "password", "hunter2")));
		assertThat(http.get("/actuator/chemicals", "X-Role", "guest").json().at("/chemicals/0/fields").toString())
			.isEqualTo("{\"user\":\"******\"}");
		assertThat(http.get("/actuator/chemicals", ADMIN).body()).contains("ada", "\"password\":\"******\"")
			.doesNotContain("hunter2");
	}

	@Test
	void patternCannotProbeAHiddenValue() {
		plasma.store(Chemical.of("login").with("name", "ada").with("password", "hunter2"));
		assertThat(search("login").json().get("total").asInt()).isEqualTo(1);
		assertThat(search("{name: ada}").status()).isEqualTo(400);
		assertThat(search("{$not: {name: ada}}").status()).isEqualTo(400);
		assertThat(search("{$and: [{type: login}, {$not: {$or: [{name: {$size: 1}}]}}]}").status()).isEqualTo(400);
		assertThat(search("{$not: {type: other}}").json().get("total").asInt()).isEqualTo(1);
		assertThat(search("{password: {$wildcard: 'h*'}}", ADMIN).json().get("total").asInt()).isZero();
		assertThat(search("{name: ada}", ADMIN).json().get("total").asInt()).isEqualTo(1);
		assertThat(search("{password: {$prefix: h}}", ADMIN).json().get("total").asInt()).isZero();
	}

	@Test
	void patternSeesWholeValuesThatAreNotHidden() {
		plasma.store(Chemical.of("a")
			.with("items", IntStream.range(0, 150).boxed().toList())
			.with("at", Instant.parse("2026-01-01T00:00:00Z")));
		assertThat(search("{items: {$contains: 120}, at: {$lt: '2025-12-31T23:50:00-00:30'}}", ADMIN).json()
			.get("total")
			.asInt()).isEqualTo(1);
	}

	@Test
	void patternSeesAllOfAVastOrDeepChemicalThatIsNotMasked() {
		Object deep = Stream.<Object>iterate(1, (inner) -> Map.of("a", inner)).skip(20).findFirst().orElseThrow();
		plasma.store(Chemical.of("a")
			.with("bytes", new byte[150_000])
			.with("deep", deep)
			.with("users", List.of(Map.of("name", "ada", "password", "hunter2"))));
		Map.of("{deep" + ".a".repeat(20) + ": 1, bytes: {$size: 150000}}", 1, "{users: {$elemMatch: {name: ada}}}", 1,
				"{type: a, users: {$not: {$elemMatch: {name: ada}}}}", 0, "{users.0.other: {$exists: true}}", 0,
				"{users: {$elemMatch: {password: {$prefix: h}}}}", 0)
			.forEach((pattern, total) -> assertThat(search(pattern, ADMIN).json().get("total").asInt()).as(pattern)
				.isEqualTo(total));
	}

	@Test
	void maskedValueCannotBeReachedUnderAnotherName() {
		Map<String, Object> user = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
		user.putAll(Map.of("pin", "1234", "name", "ada", "self", user));
		plasma.store(Chemical.of("a").with("user", user).with("held", new AtomicReference<>(user)));
		assertThat(search("{user.name: ada}", ADMIN).json().get("total").asInt()).isEqualTo(1);
		for (String path : List.of("user.pin", "user.PIN", "user.self.pin", "held.plain.pin")) {
			String pattern = "{" + path + ": '1234'}";
			assertThat(plasma.has(pattern)).as(pattern).isTrue();
			assertThat(search(pattern, ADMIN).json().get("total").asInt()).as(pattern).isZero();
		}
	}

	@Test
	void operatorsMeanWhatTheyDoInTheStore() {
		plasma.store(Chemical.of("a").with("name", "Ärger").with("tags", Set.of("x")).with("lines", new Broken[0]));
		plasma.store(Chemical.of("b")
			.with("name", "img/a.png")
			.with("tags", List.of("x", "y"))
			.with("lines", List.of(Map.of("qty", 2))));
		for (String pattern : List.of("{name: {$ignoreCase: äRGER}}", "{name: {$wildcard: 'img/*.png'}}",
				"{tags: {$all: [y, x]}}", "{lines: {$size: 0}}", "{lines: {$elemMatch: {qty: {$gt: 1}}}}",
				"{$not: {type: a, tags: {$contains: x}}}",
				"{$and: [{tags: {$size: 1}}, {tags: {$not: {$contains: y}}}]}")) {
			assertThat(search(pattern, ADMIN).json().get("chemicals").findValuesAsString("type")).as(pattern)
				.containsExactly(plasma.get(pattern).orElseThrow().type());
		}
	}

	@Test
	void brokenHugeAndCyclicChemicalsDoNotBreakTheList() {
		Map<String, Object> cyclic = new HashMap<>(Map.of("type", "cyclic"));
		cyclic.put("self", cyclic);
		Stream
			.of(new Broken(1, 2), cyclic,
					Chemical.of("huge")
						.with("text", "x".repeat(5_000_000))
						.with("bytes", new byte[5_000_000])
						.with("nan", Double.NaN))
			.forEach(plasma::store);
		Http.Reply reply = http.get("/actuator/chemicals", ADMIN);
		assertThat(reply.json().get("chemicals")).hasSize(3);
		assertThat(reply.body()).hasSizeLessThan(10_000)
			.contains("\"good\":2", "(unreadable: IllegalStateException)", "(cycle)");
		assertThat(search("{good: 2}", ADMIN).json().get("total").asInt()).isEqualTo(1);
	}

	@Test
	void byDefaultItIsNotExposedAndThenShowsNoValues() {
		try (ConfigurableApplicationContext hidden = start();
				ConfigurableApplicationContext exposed = start("management.endpoints.web.exposure.include=chemicals")) {
			exposed.getBean(Plasma.class).store(Chemical.of("a").with("name", "ada"));
			assertThat(Http.of(hidden).get("/actuator/chemicals").status()).isEqualTo(404);
			assertThat(Http.of(exposed).get("/actuator/chemicals", ADMIN).body()).contains("cell/born",
					"\"name\":\"******\"");
		}
	}

	record Broken(int bad, int good) {

		@Override
		public int bad() {
			throw new IllegalStateException();
		}

	}

	@EnableAutoConfiguration
	static class Application {

		@Bean
		SanitizingFunction credentials() {
			return SanitizingFunction.sanitizeValue().ifLikelyCredential().ifKeyMatches("user.pin"::equals);
		}

		@Bean
		Filter roleFromHeader() {
			return (request, response, chain) -> chain
				.doFilter(new HttpServletRequestWrapper((HttpServletRequest) request) {
					@Override
					public Principal getUserPrincipal() {
						return (getHeader("X-Role") != null) ? () -> "user" : null;
					}

					@Override
					public boolean isUserInRole(String role) {
						return role.equals(getHeader("X-Role"));
					}
				}, response);
		}

	}

}
