package dev.organic.web.twin;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonView;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.ui.Model;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;

import dev.organic.reaction.Reaction;

/** Methods with each kind of answer. Each serves a route and a controller alike. */
class Answers {

	private static final User ANN = new User("ann", "secret");

	private static final Executor SOON = CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS);

	@ExceptionHandler
	ResponseEntity<List<String>> local(NoSuchElementException failure) {
		return ResponseEntity.status(410).body(List.of("local"));
	}

	@Reaction("record")
	User record() {
		return ANN;
	}

	@Reaction("view")
	@JsonView(Open.class)
	User view() {
		return ANN;
	}

	@Reaction("viewEntity")
	@JsonView(Open.class)
	ResponseEntity<List<User>> viewEntity() {
		return ResponseEntity.ok(List.of(ANN));
	}

	@Reaction("viewLater")
	@JsonView(Open.class)
	CompletableFuture<User> viewLater() {
		return CompletableFuture.supplyAsync(() -> ANN, SOON);
	}

	@Reaction("viewCalled")
	@JsonView(Open.class)
	Callable<User> viewCalled() {
		return () -> ANN;
	}

	@Reaction("viewOptional")
	@JsonView(Open.class)
	Optional<User> viewOptional() {
		return Optional.of(ANN);
	}

	@Reaction("typed")
	List<Animal> typed() {
		return List.of(new Cat("tom"));
	}

	@Reaction("typedLater")
	CompletableFuture<ResponseEntity<List<Animal>>> typedLater() {
		return CompletableFuture.supplyAsync(() -> ResponseEntity.ok(typed()), SOON);
	}

	@Reaction("typedFlux")
	Flux<Animal> typedFlux() {
		return Flux.just(new Cat("tom"), new Cat("kit"));
	}

	@Reaction("created")
	@ResponseStatus(HttpStatus.CREATED)
	User created() {
		return ANN;
	}

	@Reaction("createdLater")
	@ResponseStatus(HttpStatus.CREATED)
	Callable<User> createdLater() {
		return () -> ANN;
	}

	@Reaction("accepted")
	@ResponseStatus(HttpStatus.ACCEPTED)
	void accepted() {
	}

	@Reaction("fine")
	@ResponseStatus(HttpStatus.OK)
	void fine() {
	}

	@Reaction("gone")
	@ResponseStatus(code = HttpStatus.GONE, reason = "Sold out")
	void gone() {
	}

	@Reaction("nothing")
	void nothing() {
	}

	@Reaction("empty")
	Optional<User> empty() {
		return Optional.empty();
	}

	@Reaction("text")
	String text() {
		return "<b>é</b>";
	}

	@Reaction("html")
	ResponseEntity<String> html() {
		return ResponseEntity.ok().contentType(MediaType.TEXT_HTML).body("<b>x</b>");
	}

	@Reaction("advised")
	Map<String, Object> advised() {
		return Map.of("a", 1);
	}

	@Reaction("located")
	ResponseEntity<User> located() {
		return ResponseEntity.created(URI.create("/users/1")).header("X-Id", "1").body(ANN);
	}

	@Reaction("tagged")
	ResponseEntity<User> tagged() {
		return ResponseEntity.ok().eTag("v1").cacheControl(CacheControl.noCache()).body(ANN);
	}

	@Reaction("checked")
	User checked(WebRequest request) {
		return request.checkNotModified("v1") ? null : ANN;
	}

	@Reaction("httpEntity")
	HttpEntity<User> httpEntity() {
		return new HttpEntity<>(ANN, headers());
	}

	@Reaction("headers")
	HttpHeaders headers() {
		HttpHeaders headers = new HttpHeaders();
		headers.add("X-Id", "1");
		return headers;
	}

	@Reaction("problem")
	ProblemDetail problem() {
		return ProblemDetail.forStatusAndDetail(HttpStatus.CONFLICT, "Taken");
	}

	@Reaction("errorResponse")
	ErrorResponse errorResponse() {
		return ErrorResponse.create(new IllegalStateException(), HttpStatus.LOCKED, "Locked");
	}

	@Reaction("bytes")
	byte[] bytes() {
		return new byte[] { 'a', 'b' };
	}

	@Reaction("resource")
	Resource resource() {
		return new ByteArrayResource("0123456789".getBytes(StandardCharsets.UTF_8));
	}

	@Reaction("page.view")
	ModelAndView pageView(Model model) {
		model.addAttribute("a", 1);
		return new ModelAndView((values, in, out) -> out.getWriter()
			.write(values.get("a") + " " + values.get("b") + " " + values.get("everywhere")), Map.of("b", 2));
	}

	@Reaction("drawn")
	View drawn() {
		return (values, in, out) -> out.getWriter().write("drawn");
	}

	@Reaction("redirected")
	ModelAndView redirected(RedirectAttributes attributes) {
		attributes.addAttribute("q", "a b");
		return new ModelAndView("redirect:/elsewhere");
	}

	@Reaction("written")
	void written(HttpServletResponse response) throws IOException {
		response.setContentType("text/csv");
		response.getWriter().write("a,b");
	}

	@Reaction("writer")
	void writer(OutputStream out) throws IOException {
		out.write('x');
	}

	@Reaction("touched")
	User touched(HttpServletResponse response) {
		response.setStatus(202);
		response.addCookie(new Cookie("seen", "1"));
		return ANN;
	}

	@Reaction("sentError")
	void sentError(HttpServletResponse response) throws IOException {
		response.sendError(409);
	}

	@Reaction("deferred")
	DeferredResult<User> deferred() {
		DeferredResult<User> result = new DeferredResult<>();
		SOON.execute(() -> result.setResult(ANN));
		return result;
	}

	@Reaction("deferredLate")
	DeferredResult<User> deferredLate() {
		return new DeferredResult<>(1L);
	}

	@Reaction("task")
	WebAsyncTask<User> task() {
		return new WebAsyncTask<>(() -> ANN);
	}

	@Reaction("calledFails")
	Callable<User> calledFails() {
		return () -> {
			throw new NoSuchElementException();
		};
	}

	@Reaction("laterFails")
	CompletableFuture<User> laterFails() {
		return CompletableFuture.supplyAsync(() -> {
			throw new ResponseStatusException(HttpStatus.CONFLICT, "Taken");
		}, SOON);
	}

	@Reaction("mono")
	Mono<User> mono() {
		return Mono.just(ANN).delayElement(Duration.ofMillis(20));
	}

	@Reaction("anyMono")
	Object anyMono() {
		return mono();
	}

	@Reaction("words")
	Flux<String> words() {
		return Flux.just("a", "b");
	}

	@Reaction("events")
	Flux<ServerSentEvent<String>> events() {
		return words().map((word) -> ServerSentEvent.builder(word).id("1").build());
	}

	@Reaction("sse")
	SseEmitter sse() {
		SseEmitter emitter = new SseEmitter();
		SOON.execute(() -> sendAndComplete(emitter));
		return emitter;
	}

	@Reaction("emitter")
	ResponseEntity<ResponseBodyEmitter> emitter() {
		ResponseBodyEmitter emitter = new ResponseBodyEmitter();
		SOON.execute(() -> sendAndComplete(emitter));
		return ResponseEntity.accepted().body(emitter);
	}

	private static void sendAndComplete(ResponseBodyEmitter emitter) {
		try {
			emitter.send(ANN);
			emitter.complete();
		}
		catch (IOException ex) {
			emitter.completeWithError(ex);
		}
	}

	@Reaction("streamed")
	StreamingResponseBody streamed() {
		return (out) -> out.write('x');
	}

	@Reaction("streamedEntity")
	ResponseEntity<StreamingResponseBody> streamedEntity() {
		return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body(streamed());
	}

	@Reaction("throwsStatus")
	void throwsStatus() {
		throw new ResponseStatusException(HttpStatus.CONFLICT, "Taken");
	}

	@Reaction("throwsLocal")
	void throwsLocal() {
		throw new NoSuchElementException();
	}

	@Reaction("throwsChecked")
	void throwsChecked() throws ParseException {
		throw new ParseException("", 0);
	}

	@Reaction("throwsOther")
	void throwsOther() {
		throw new IllegalStateException("secret");
	}

	interface Open {

	}

	interface Hidden {

	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
	interface Animal {

	}

	record Cat(String name) implements Animal {
	}

	record User(@JsonView(Open.class) String name, @JsonView(Hidden.class) String passwordHash) {
	}

}
