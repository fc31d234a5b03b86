package dev.organic.web;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;

import com.fasterxml.jackson.annotation.JsonIgnore;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonPOJOBuilder;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.ResponseEntity;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.authentication.event.AuthenticationSuccessEvent;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.InitBinder;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.servlet.ModelAndView;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** What a client may not set, see or get past. */
class RouteSafetyTests {

	private static final String FORM = "application/x-www-form-urlencoded";

	private static final String DNA = """
			server.tomcat.max-http-form-post-size: 3KB
			organic.dna.membrane.Server:
			  source: dev.organic.web.HttpMembrane
			  max-body-size: 2KB
			  enter: auth
			  params: { owned: owned.load }
			  routes:
			    edit: { path: "/edit/{id}", emit: edit }
			    built: { path: /built, emit: built }
			    heir: { path: /heir, emit: heir }
			    account: { path: /account, emit: account }
			    tags: { path: /tags, emit: tags }
			    owned: { path: "/owned/{owned}", emit: delete }
			    secrets: { path: /secrets, exit: redact, emit: secrets }
			    view: { path: /view, emit: view }
			    signed: { path: /signed, enter: signature, emit: delete }
			    broken: { path: /broken, emit: broken }
			    mono: { path: /mono, emit: mono }
			    written: { path: /written, exit: redact, emit: written }
			""";

	@AutoClose
	private static ConfigurableApplicationContext context;

	private static Http http;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Cells.serve(folder, DNA, Site.class);
		http = Http.of(context);
	}

	private static String post(String path, String type, String body) {
		Http.Reply reply = http.send("POST", path, body, "Content-Type", type.equals("form") ? FORM : type);
		return reply.status() + " " + reply.body();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '~',
			textBlock = """
					/edit/1                   | application/json   | {"id": 2, "states": {"user": "eve"}} | 200 Edit[id=1, states={user=ann}]
					/edit/1                   | form               | id=2&states[user]=eve&!id=3          | 200 Edit[id=1, states={user=ann}]
					/edit/1                   | application/yaml   | {id: 2, states: {user: eve}}         | 415
					/edit/1                   | application/*+json | {}                                   | 415
					/edit/1                   | application/json   | [2]                                  | 400
					/built                    | application/json   | {"states": {"user": "eve"}}          | 200 {user=ann} null
					/built?at=1700000000000   | form               | a=1                                  | 400
					/heir                     | form               | name=a&admin=true                    | 200 a false
					/account?admin=true       | application/json   | {"name": "a"}                        | 200 a false
					/account                  | application/json   | {"name": "a", "admin": true}         | 200 a false
					/tags                     | form               | tags[]=a&tags[]=b                    | 200 [a, b]
					/tags                     | form               | tags[0]=a&tags[1]=b                  | 200 [a, b]
					/owned/other              | form               | a=1                                  | 403
					/view                     | form               | a=1                                  | 200 [given]
					/broken                   | form               | a=1                                  | 500
					/mono                     | form               | a=1                                  | 201 {"a":1}
					/written                  | form               | a=1                                  | 200 by hand
					/tags?denied              | form               | tags=a                               | 403 [a]
					""")
	void requestEndsAsItShould(String path, String type, String body, String expected) {
		assertThat(post(path, type, body)).startsWith(expected);
		assertThat(context.getBean(Site.class).done).isEmpty();
	}

	@Test
	void nameThatNestsTooDeeplyIsRefused() {
		assertThat(post("/tags", "form", "next.".repeat(300) + "tags=a")).startsWith("400")
			.contains("nested more than 16");
	}

	@Test
	void bodyOverTheLimitReachesNoGuard() {
		assertThat(post("/signed", "text/plain", "x".repeat(2500))).startsWith("413");
		assertThat(List.of(2500, 5000))
			.allMatch((size) -> post("/tags", "form", "tags=" + "x".repeat(size)).startsWith("413"));
		assertThat(context.getBean(Site.class).done).isEmpty();
	}

	@Test
	void clientCannotTakeAFluxAwayFromAnExit() {
		assertThat(http.get("/secrets", "Accept", "application/json, application/x-ndjson").body()).isEqualTo("2");
	}

	@Test
	void springEventIsStillAPartOfAJoin() {
		Cells.runner(Joined.class).run((cell) -> {
			Plasma plasma = cell.getBean(Plasma.class);
			plasma.emit(new Edit(1, Map.of()));
			assertThat(plasma.emit(new AuthenticationSuccessEvent(new TestingAuthenticationToken("ann", ""))))
				.containsExactly(1);
		});
	}

	record Edit(int id, Map<String, Object> states) {
	}

	record Credentials(Map<String, String> headers) {
	}

	record Tags(List<String> tags, Tags next) {

		Tags {
			tags = List.copyOf(tags);
		}

	}

	@JsonDeserialize(builder = Built.Builder.class)
	public static final class Built {

		private final Map<String, Object> states;

		private final OffsetDateTime at;

		private Built(Builder builder) {
			states = builder.states;
			at = builder.at;
		}

		public Map<String, Object> getStates() {
			return states;
		}

		public OffsetDateTime getAt() {
			return at;
		}

		@JsonPOJOBuilder(withPrefix = "")
		public static class Builder {

			public Map<String, Object> states;

			public OffsetDateTime at;

			public Built build() {
				return new Built(this);
			}

		}

	}

	public static class Account {

		String name;

		boolean admin;

		public void setName(String name) {
			this.name = name;
		}

		public void setAdmin(boolean admin) {
			this.admin = admin;
		}

	}

	public static class Guarded extends Account {

		@Override
		@JsonIgnore
		public void setAdmin(boolean admin) {
			super.setAdmin(admin);
		}

	}

	public static class Heir extends Guarded {

	}

	static class Site {

		final List<String> done = new CopyOnWriteArrayList<>();

		/** As Spring Security does before it shows its page for a refusal. */
		@Bean
		Filter denying() {
			return (request, response, chain) -> {
				if ("denied".equals(((HttpServletRequest) request).getQueryString())) {
					((HttpServletResponse) response).setStatus(403);
				}
				chain.doFilter(request, response);
			};
		}

		@InitBinder("account")
		void restrict(WebDataBinder binder) {
			binder.setAllowedFields("name");
		}

		@Reaction("auth")
		Map<String, String> auth(Credentials credentials) {
			return Map.of("user", "ann");
		}

		@Reaction("edit")
		String edit(Edit edit) {
			return edit.toString();
		}

		@Reaction("built")
		String built(Built built) {
			return built.getStates() + " " + built.getAt();
		}

		@Reaction("heir")
		String heir(Heir heir) {
			return heir.name + " " + heir.admin;
		}

		@Reaction("account")
		String account(Account account) {
			return account.name + " " + account.admin;
		}

		@Reaction("tags")
		String tags(Tags tags) {
			return tags.tags().toString();
		}

		@Reaction("owned.load")
		String load(HttpServletResponse response) throws IOException {
			response.sendError(403);
			return "loaded";
		}

		@Reaction("signature")
		void signature(@RequestBody byte[] body) {
			done.add("read " + body.length);
		}

		@Reaction("delete")
		void delete() {
			done.add("deleted");
		}

		@Reaction("secrets")
		Flux<Integer> secrets() {
			return Flux.just(7, 8);
		}

		@Reaction("redact")
		Object redact(Chemical request) {
			return (request.get("response") instanceof List<?> all) ? all.size() : "no list";
		}

		@Reaction("view")
		ModelAndView view() {
			return new ModelAndView((model, in, out) -> out.getWriter().print(model.keySet()), Map.of("given", 1));
		}

		@Reaction("broken")
		void broken() {
			throw new UnsupportedOperationException();
		}

		@Reaction("{type: http/error, route: broken}")
		Callable<String> failsToo() {
			return () -> {
				throw new IllegalStateException();
			};
		}

		@Reaction("mono")
		ResponseEntity<Mono<Map<String, Integer>>> mono() {
			return ResponseEntity.status(201).body(Mono.just(Map.of("a", 1)));
		}

		@Reaction("written")
		void written(Writer out) throws IOException {
			out.write("by hand");
		}

	}

	static class Joined {

		@Reaction
		int on(Edit edit, AuthenticationSuccessEvent login) {
			return edit.id();
		}

	}

}
