package dev.organic.web;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonView;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** The server has two threads, so a test hangs if a pending answer holds one. */
class PendingAnswerTests {

	private static final String DNA = """
			server.tomcat.threads: { max: 2, min-spare: 1 }
			organic.dna.membrane.Server:
			  source: dev.organic.web.HttpMembrane
			  enter: enter
			  exit: exit
			  params: { id: load }
			  routes:
			    item: { path: "/items/{id}", emit: show }
			    alias: { path: "/alias/{any}", exit: alias.left, rewrite: { pathname: { type: replace, value: /items/7 } } }
			    kind: { path: "/kinds/{kind}", emit: kind }
			    hidden: { path: /hidden, emit: hidden }
			""";

	@AutoClose
	private static ConfigurableApplicationContext context;

	@AutoClose("shutdownNow")
	private static final ExecutorService clients = Executors.newCachedThreadPool();

	private static Http http;

	private static Slow slow;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Cells.serve(folder, DNA, Slow.class);
		http = Http.of(context);
		slow = context.getBean(Slow.class);
	}

	@AfterEach
	void forget() {
		slow.held.clear();
		slow.exits.clear();
	}

	private static CompletableFuture<String> post(String path, String pendingAt) {
		return CompletableFuture.supplyAsync(() -> {
			Http.Reply reply = http.send("POST", path, "note=hi", "Content-Type", "application/x-www-form-urlencoded",
					"Pending-At", pendingAt);
			return reply.status() + " " + reply.body();
		}, clients);
	}

	@ParameterizedTest
	@ValueSource(strings = { "enter", "load", "show", "exit" })
	void moreRequestsWaitThanTheServerHasThreads(String step) {
		List<CompletableFuture<String>> replies = Stream.generate(() -> post("/items/7", step)).limit(6).toList();
		await().until(() -> slow.held.size() == 6);
		slow.held.forEach(Runnable::run);
		assertThat(replies).map(CompletableFuture::join).containsOnly("200 item 7 for ann: hi");
		assertThat(slow.exits).hasSize(6).containsOnly("200 item 7 for ann: hi");
	}

	@ParameterizedTest
	@ValueSource(strings = { "enter", "alias.left", "load", "show", "exit" })
	void forwardGoesOnAfterAPendingAnswer(String step) {
		CompletableFuture<String> reply = post("/alias/x", step);
		await().until(() -> slow.held.size() == 1);
		slow.held.forEach(Runnable::run);
		assertThat(reply.join()).isEqualTo("200 item 7 for ann: hi");
		assertThat(slow.exits).containsExactly("200 item 7 for ann: hi");
	}

	@Test
	void pendingGuardStillRefuses() {
		CompletableFuture<String> reply = post("/items/7?refuse", "enter");
		await().until(() -> slow.held.size() == 1);
		slow.held.forEach(Runnable::run);
		assertThat(reply.join()).startsWith("403");
		assertThat(slow.exits).singleElement().asString().startsWith("403");
	}

	@Test
	void pathThatNothingServesMayBeAnsweredLater() {
		CompletableFuture<String> reply = post("/nowhere", "http/notFound");
		await().until(() -> slow.held.size() == 1);
		slow.held.forEach(Runnable::run);
		assertThat(reply.join()).isEqualTo("404 no /nowhere");
	}

	@ParameterizedTest
	@CsvSource({ "callable, 200 called, 200 called", "deferred, 200 deferred, 200 deferred",
			"next, 200 second, 200 second", "empty, 404 no /kinds/empty, 404 no", "failing, 409, 409",
			"stream, 200 streamed, 200 dev.organic" })
	void exitRunsOnceAndSeesWhatWasAwaited(String kind, String response, String seen) {
		assertThat(post("/kinds/" + kind, "none").join()).startsWith(response);
		assertThat(slow.exits).singleElement().asString().startsWith(seen);
	}

	@Test
	void whatAViewHidesStaysHiddenInAnExitsEnvelope() {
		assertThat(post("/hidden?wrap", "none").join()).isEqualTo("200 {\"data\":{\"name\":\"ann\"}}");
	}

	@ParameterizedTest
	@ValueSource(strings = { "organic.plasma.reply-timeout: 50ms", "spring.mvc.async.request-timeout: 50ms" })
	void answerThatNeverComesGives503AndTheExitsRun(String setting, @TempDir Path folder) {
		try (ConfigurableApplicationContext hurried = Cells.serve(folder, DNA + setting, Slow.class)) {
			assertThat(Http.of(hurried).get("/items/7", "Pending-At", "enter").status()).isEqualTo(503);
			assertThat(hurried.getBean(Slow.class).exits).singleElement().asString().startsWith("503");
		}
	}

	interface Open {

	}

	record User(@JsonView(Open.class) String name, String passwordHash) {
	}

	record Note(String id, String note, Map<String, Object> states) {
	}

	static class Slow {

		final List<Runnable> held = new CopyOnWriteArrayList<>();

		final List<String> exits = new CopyOnWriteArrayList<>();

		private Object give(String step, Object pendingAt, Object answer) {
			if (!step.equals(pendingAt)) {
				return answer;
			}
			CompletableFuture<Object> later = new CompletableFuture<>();
			held.add(() -> later.complete(answer));
			return later;
		}

		private Object give(Chemical request, Object answer) {
			return give(request.type(), request.get("headers.pending-at"), answer);
		}

		@Reaction("enter")
		Object enter(Chemical request) {
			return give(request, (request.get("query.refuse") != null) ? false : Map.of("user", "ann"));
		}

		@Reaction("load")
		Object load(Chemical request) {
			return give(request, "item " + request.get("params.id"));
		}

		@Reaction("show")
		Object show(Note note, @RequestHeader("Pending-At") String pendingAt) {
			return give("show", pendingAt, note.id() + " for " + note.states().get("user") + ": " + note.note());
		}

		@Reaction("alias.left")
		Object left(Chemical request) {
			return give(request, null);
		}

		@Reaction("exit")
		Object exit(Chemical request) {
			exits.add(request.get("status") + " " + request.get("response"));
			return give(request, (request.get("query.wrap") != null) ? Map.of("data", request.get("response")) : null);
		}

		@Reaction("http/notFound")
		Object notFound(Chemical request) {
			return give(request, "no " + request.get("path"));
		}

		@Reaction("hidden")
		@JsonView(Open.class)
		User hidden() {
			return new User("ann", "secret");
		}

		@Order(1)
		@Reaction("kind")
		Object kind(@PathVariable String kind) {
			Executor soon = CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS);
			DeferredResult<String> deferred = new DeferredResult<>();
			soon.execute(() -> deferred.setResult("deferred"));
			return switch (kind) {
				case "callable" -> (Callable<String>) () -> "called";
				case "deferred" -> deferred;
				case "next" -> CompletableFuture.supplyAsync(() -> null, soon);
				case "empty" -> (Callable<Optional<String>>) Optional::empty;
				case "stream" ->
					(StreamingResponseBody) (out) -> out.write("streamed".getBytes(StandardCharsets.UTF_8));
				default -> (Callable<String>) () -> {
					throw new ResponseStatusException(HttpStatus.CONFLICT);
				};
			};
		}

		@Order(2)
		@Reaction("kind")
		String second() {
			return "second";
		}

	}

}
