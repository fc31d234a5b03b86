package dev.organic.web;

import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

class HttpMembraneTests {

	private static final String DNA = """
			server.servlet.context-path: /app
			spring.servlet.multipart.max-file-size: 1KB
			organic.dna.membrane.Server:
			  source: dev.organic.web.HttpMembrane
			  max-body-size: 2KB
			  enter: [audit]
			  exit: [audit.done]
			  params: { classroom: classroom.load }
			  routes:
			    classroom:
			      path: /classes/:classroom
			      enter: [auth]
			      exit: [classroom.left]
			      states: { section: classes, depth: 1 }
			      emit: classroom.show
			      routes:
			        reports: { path: /reports, method: GET, states: { depth: 2 }, emit: reports.show }
			        latest: { path: /latest, exit: [latest.left], emit: reports.latest }
			    files: { path: "/files/**", emit: echo }
			    enrol: { path: "/enrol/{id}", method: [post, PUT], status: 201, emit: enrol }
			    later: { path: /later, method: POST, emit: later }
			    answer: { path: "/answer/{kind}", method: GET, emit: answer }
			    vault: { path: "/vault/**", enter: [vault.check], emit: vault }
			    posted: { path: /posted, rewrite: { pathname: { type: replace, value: /controller }, searchParams: { type: omit, value: [admin] } } }
			    watched: { path: /watched, enter: [picky], emit: echo }
			    old: { path: "/old/**", status: 301, redirect: { pathname: { type: replace, value: /new } } }
			    clean: { path: "/clean/**", redirect: [{ pathname: { type: append, value: ../../.. } }, { searchParams: { type: pick, value: [q] } }] }
			    away: { path: /away, redirect: { protocol: https, host: "example.org:443" } }
			    alias: { path: /alias, rewrite: { pathname: { type: replace, value: /files/aliased }, searchParams: { type: omit, value: [b] } } }
			    plain: { path: /plain, rewrite: { pathname: { type: replace, value: /answer/controller } } }
			    loop: { path: /loop, rewrite: {} }
			""";

	private static ConfigurableApplicationContext context;

	private static Http http;

	private static List<String> steps;

	private final List<Subscription> subscriptions = new ArrayList<>();

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Cells.serve(folder, DNA, School.class, Ordinary.class, Advice.class);
		http = Http.of(context);
		steps = context.getBean(School.class).steps;
	}

	@AfterAll
	static void stop() {
		context.close();
	}

	@AfterEach
	void forget() {
		steps.clear();
		subscriptions.forEach(Subscription::close);
	}

	private void answer(String pattern, Function<Chemical, Object> reaction) {
		subscriptions.add(context.getBean(Plasma.class).answer(pattern, reaction));
	}

	private static String outcome(Http.Reply reply) {
		return reply.status() + " " + reply.headers().firstValue("Location").orElse(reply.body());
	}

	private static String get(String path) {
		return outcome(http.get("/app" + path, "X-User", "ann"));
	}

	@Test
	void guardsLoadersAndExitsRunInOrderAndTheChildsStatesWin() {
		assertThat(get("/classes/7b/reports?states.user=eve&params.classroom=x&classroom=y&type=z"))
			.isEqualTo("200 room 7b {section=classes, depth=2, user=ann} from reports");
		assertThat(steps).containsExactly("audit", "auth", "classroom.load", "reports.show", "classroom.left 200",
				"audit.done 200");
	}

	@Test
	void refusingGuardEndsTheRequestBeforeTheLoader() {
		assertThat(outcome(http.get("/app/classes/7b/reports"))).isEqualTo("401 who?");
		assertThat(steps).containsExactly("audit", "auth", "classroom.left 401", "audit.done 401");
		assertThat(get("/classes/none")).startsWith("404");
	}

	@Test
	void guardThatOnlyAWatcherTakesFailsClosed() {
		answer("pick*", (chemical) -> true);
		assertThat(http.get("/app/watched").status()).isEqualTo(500);
		assertThat(http.get("/app/watched?key=1").status()).isEqualTo(403);
	}

	@Test
	void forwardLeavesOnlyTheRoutesThatItDoesNotShare() {
		assertThat(get("/classes/7b/latest")).startsWith("200 room 7b {section=classes, depth=2, user=ann}");
		assertThat(steps).containsExactly("audit", "auth", "classroom.load", "reports.latest", "latest.left 200",
				"reports.show", "classroom.left 200", "audit.done 200");
		assertThat(http.get("/app/alias?a=1&b=2").json().toString()).contains("\"rest\":[\"aliased\"]",
				"\"query\":{\"a\":\"1\"}");
		steps.clear();
		assertThat(get("/plain")).isEqualTo("200 controller");
		await().untilAsserted(() -> assertThat(steps).containsExactly("audit", "audit.done 200"));
		assertThat(get("/loop")).startsWith("500");
	}

	@Test
	void guardSeesTheRealRequestAndOnlyAClearYesAdmits() {
		assertThat(get("/vault/public")).isEqualTo("200 [public]");
		assertThat(http.send("POST", "/app/vault/public?method=GET", "[]").status()).isEqualTo(405);
		assertThat(
				Stream.of("private", "public?to=private", "odd").map((path) -> get("/vault/" + path).substring(0, 3)))
			.containsExactly("403", "403", "500");
		answer("audit.done", (exit) -> "wrapped");
		assertThat(get("/vault/private")).isEqualTo("403 wrapped");
	}

	@Test
	void controllerBehindARewriteGetsTheNewQueryAndTheBody() {
		assertThat(outcome(http.send("POST", "/app/posted?q=1&admin=true", "<a/>", "Content-Type", "text/xml")))
			.isEqualTo("200 {q=[1]} <a/>");
		assertThat(outcome(
				http.send("POST", "/app/posted?q=1", "a=2", "Content-Type", "application/x-www-form-urlencoded")))
			.startsWith("200 {q=[1], a=[2]}");
	}

	@Test
	void chemicalHasTheRequestsFields() {
		JsonNode echo = http
			.send("POST", "/app/files/%C3%BC/a%20b+c?k=1&k=%E2%82%AC&type=x", "\uFEFF{\"type\": \"kill\", \"n\": 1.10}",
					"Content-Type", "application/json; charset=utf-8", "Cookie", "c=d")
			.json();
		assertThat(echo.toString()).contains("\"type\":\"echo\"", "\"method\":\"POST\"", "\"path\":\"/files/ü/a b+c\"",
				"\"rest\":[\"ü\",\"a b+c\"]", "\"k\":[\"1\",\"€\"]", "\"cookies\":{\"c\":\"d\"}",
				"\"body\":{\"type\":\"kill\",\"n\":1.1");
		for (String method : List.of("POST", "PUT")) {
			assertThat(http
				.send(method, "/app/files?a=q", "a=1&b=%C3%A9&b=2", "Content-Type", "application/x-www-form-urlencoded")
				.json()
				.get("body")).hasToString("{\"a\":\"1\",\"b\":[\"é\",\"2\"]}");
		}
		assertThat(get("/files/a/%2e%2e/b")).startsWith("400");
	}

	@Test
	void recordIsFilledFromPathThenQueryThenBodyAndValidated() {
		String id = "/app/enrol/" + new UUID(0, 1);
		assertThat(outcome(http.send("POST", id + "?age=9&id=x&home.zip=12",
				"{\"id\": 5, \"age\": 1, \"paid\": true, \"from\": \"2026-09-01\", \"home\": {\"city\": \"Ås\"}, \"tags\": [\"a\"]}")))
			.isEqualTo("201 00000000-0000-0000-0000-000000000001 9 true 2026-09-01 Home[city=Ås, zip=12] [a] null");
		String multipart = Stream
			.of("name=\"age\"\r\n\r\n8", "name=\"paid\"\r\n\r\non", "name=\"tags[0]\"\r\n\r\nx",
					"name=\"photo\"; filename=\"me.png\"\r\n\r\nPNG")
			.collect(Collectors.joining("\r\n--b\r\nContent-Disposition: form-data; ",
					"--b\r\nContent-Disposition: form-data; ", "\r\n--b--\r\n"));
		assertThat(outcome(http.send("POST", id, multipart, "Content-Type", "multipart/form-data; boundary=b")))
			.endsWith("8 true null null [x] me.png");
		assertThat(http
			.send("POST", id, multipart.replace("PNG", "x".repeat(2000)), "Content-Type",
					"multipart/form-data; boundary=b")
			.status()).isEqualTo(413);
		Map.of("{\"age\": 0}", "'age' must be greater", "{\"age\": 1.5}", "'age' cannot be read as int",
				"{\"age\": 1, \"home\": {\"zip\": \"x\"}}", "'home.zip' cannot", "{\"age\": 1, \"home\": {}}",
				"'home.city' must not", "{\"age\": 1, \"photo\": \"x\"}", "'photo'", "[]", "must be a JSON object",
				"{\"age\": ", "not valid JSON")
			.forEach((body, reason) -> assertThat(outcome(http.send("POST", id + "?paid=off", body))).startsWith("400")
				.contains(reason));
		assertThat(outcome(http.send("POST", "/app/enrol/x", "{\"age\": 1}"))).contains("'id' cannot be read as UUID");
	}

	@Test
	void durableReactionGetsItsRecordAndBadInputIsStillRefused() {
		assertThat(http.send("POST", "/app/later", "{\"zip\": 1}").status()).isEqualTo(400);
		assertThat(http.send("POST", "/app/later?zip=3", "{\"city\": \"Bern\"}").status()).isEqualTo(204);
		await().until(() -> steps.contains("Home[city=Bern, zip=3]"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			/answer/none       | 204
			/answer/future     | 200 {"a":1}
			/answer/view       | 200 drawn
			/answer/empty      | 404
			/answer/redirect   | 302 /app/classes/a%20b%3F/reports?q=%26&q=2
			/answer/advised    | 418 advised
			/answer/status     | 409
			/answer/controller | 200 controller
			/old/a?x=1         | 301 /app/new?x=1
			/clean/a/b?q=1&r=2 | 302 /app/?q=1
			/away?x=1          | 302 https://example.org/away?x=1
			/nowhere           | 404
			""")
	void answerBecomesTheResponse(String path, String expected) {
		assertThat(get(path)).startsWith(expected);
	}

	@Test
	void failureGivesNothingAwayAndExitsStillRun() {
		assertThat(get("/answer/broken")).startsWith("500").doesNotContain("secret", "Exception");
		assertThat(steps).endsWith("audit.done 500");
		answer("audit.done", (exit) -> ResponseEntity.status(502).body("replaced"));
		assertThat(get("/answer/broken")).isEqualTo("502 replaced");
	}

	@Test
	void httpWorksAsUsual() {
		Http.Reply refused = http.send("DELETE", "/app/answer/x", null);
		assertThat(refused.status() + " " + refused.headers().firstValue("Allow").orElseThrow()).isEqualTo("405 GET");
		assertThat(http.send("OPTIONS", "/app/later", null).headers().firstValue("Allow").orElseThrow())
			.contains("POST", "GET");
		assertThat(get("/later")).isEqualTo("200 controller");
		assertThat(outcome(http.send("HEAD", "/app/answer/future", null))).isEqualTo("200 ");
		assertThat(http.send("POST", "/app/files", "x", "Content-Type", "text/xml").status()).isEqualTo(415);
		assertThat(http.send("POST", "/app/files", "\"" + "x".repeat(3000) + "\"").status()).isEqualTo(413);
		assertThat(http.get("/app/answer/%3Cb%3E", "Accept", "text/html,*/*").headers().firstValue("Content-Type"))
			.hasValue("text/plain;charset=UTF-8");
		assertThat(http
			.send("OPTIONS", "/app/files/a", null, "Origin", "https://friend.example", "Access-Control-Request-Method",
					"POST")
			.headers()
			.firstValue("Access-Control-Allow-Origin")).isPresent();
		assertThat(http.get("/app/files/a", "Origin", "https://other.example").status()).isEqualTo(403);
	}

	@Test
	void lifeCycleChemicalsMayStepIn() {
		answer("{type: http/request, path: /moved}", (request) -> new Forward("/answer/future"));
		answer("{type: http/beforeEndpoint, params.kind: vetoed}", (request) -> false);
		answer("{type: http/execRoute, params.kind: swapped}", (request) -> "instead");
		answer("{type: http/beforeSendResponse, response: wrapped}", (request) -> "[" + request.get("response") + "]");
		answer("http/notFound", (request) -> "no " + request.get("path"));
		answer("http/error", (request) -> request.get("error").getClass().getSimpleName());
		assertThat(Stream
			.of("/moved", "/answer/vetoed", "/answer/swapped", "/answer/wrapped", "/nowhere", "/answer/broken")
			.map((path) -> get(path).split("\\{\"(title|instance|detail|status)")[0])).containsExactly("200 {\"a\":1}",
					"403 ", "200 instead", "200 [wrapped]", "404 no /nowhere", "500 IllegalStateException");
	}

	@Test
	void routesFindsAndBuilds() {
		Routes routes = context.getBean(Routes.class);
		assertThat(Stream.of("reports", "/classes/:classroom/reports", "/classes/1/reports")
			.map((key) -> routes.find(key).orElseThrow().name())).containsOnly("reports");
		assertThat(routes.url("files", Map.of("rest", List.of("ü", "a/b")), Map.of()))
			.isEqualTo("/app/files/%C3%BC/a%2Fb");
		assertThatIllegalArgumentException().isThrownBy(() -> routes.url("reports", Map.of(), Map.of()))
			.withMessageContaining("'classroom'");
		assertThatIllegalArgumentException().isThrownBy(() -> routes.url("report", Map.of(), Map.of()))
			.withMessageContaining("Did you mean reports?");
	}

	record Visit(String method, List<String> rest, String to) {
	}

	record Room(String name) {
	}

	record InRoom(Room classroom, Map<String, Object> states) {
	}

	record Home(@NotNull String city, Integer zip) {
	}

	record Enrolment(UUID id, @Min(1) int age, boolean paid, LocalDate from, @Valid Home home, List<String> tags,
			MultipartFile photo) {
	}

	static class School {

		final List<String> steps = new CopyOnWriteArrayList<>();

		@Autowired
		Routes routes;

		@Order(0)
		@Reaction("{type: {$in: [audit, auth, classroom.load, reports.show, reports.latest, classroom.left, latest.left, audit.done]}}")
		void note(Chemical step) {
			steps.add(step.type() + ((step.get("status") != null) ? " " + step.get("status") : ""));
		}

		@Reaction("auth")
		Object auth(Chemical request) {
			Object user = request.get("headers.x-user");
			return (user != null) ? Map.of("user", user) : ResponseEntity.status(401).body("who?");
		}

		@Reaction("{type: picky, query.key: '1'}")
		boolean picky() {
			return false;
		}

		@Reaction("vault.check")
		Optional<Object> check(Visit visit) {
			return Optional.of(!visit.method().equals("GET") ? HttpStatus.METHOD_NOT_ALLOWED
					: visit.rest().contains("odd") ? "maybe" : !visit.rest().contains("private"));
		}

		@Reaction("vault")
		Object vault(Visit visit) {
			return (visit.to() != null) ? new Forward("/vault/" + visit.to()) : visit.rest().toString();
		}

		@Reaction("classroom.load")
		Room load(Chemical request) {
			String name = request.get("params.classroom", String.class);
			return name.equals("none") ? null : new Room(name);
		}

		@Reaction("reports.show")
		String reports(InRoom request, Sender sender) {
			return "room " + request.classroom().name() + " " + request.states() + " from " + sender;
		}

		@Reaction("reports.latest")
		Forward latest(InRoom request) {
			return routes.forward("reports", Map.of("classroom", request.classroom().name()), Map.of());
		}

		@Reaction("echo")
		Chemical echo(Chemical request) {
			return request;
		}

		@Reaction("enrol")
		String enrol(Enrolment it) {
			return Stream
				.of(it.id(), it.age(), it.paid(), it.from(), it.home(), it.tags(),
						(it.photo() != null) ? it.photo().getOriginalFilename() : null)
				.map(String::valueOf)
				.collect(Collectors.joining(" "));
		}

		@Reaction(pattern = "later", delivery = Delivery.DURABLE, key = "city")
		void later(Home home) {
			steps.add(home.toString());
		}

		@Reaction("answer")
		Object answer(Chemical request) {
			String kind = request.get("params.kind", String.class);
			return switch (kind) {
				case "none" -> null;
				case "future" -> CompletableFuture.supplyAsync(() -> Map.of("a", 1));
				case "view" -> new ModelAndView((model, in, out) -> out.getWriter().write("drawn"));
				case "empty" -> Optional.empty();
				case "redirect" ->
					routes.redirect("reports", Map.of("classroom", "a b?"), Map.of("q", List.of("&", 2)));
				case "advised" -> throw new UnsupportedOperationException();
				case "status" -> throw new ResponseStatusException(HttpStatus.CONFLICT);
				case "broken" -> throw new IllegalStateException("secret");
				default -> kind;
			};
		}

	}

	@RestController
	static class Ordinary implements WebMvcConfigurer {

		@GetMapping({ "/answer/controller", "/later" })
		String plain() {
			return "controller";
		}

		@PostMapping("/controller")
		String posted(@RequestParam MultiValueMap<String, String> parameters, @RequestBody String body) {
			return parameters + " " + body;
		}

		@Override
		public void addCorsMappings(CorsRegistry registry) {
			registry.addMapping("/files/**").allowedOrigins("https://friend.example");
		}

	}

	@RestControllerAdvice
	static class Advice {

		@ExceptionHandler
		ResponseEntity<String> on(UnsupportedOperationException failure) {
			return ResponseEntity.status(418).body("advised");
		}

	}

}
