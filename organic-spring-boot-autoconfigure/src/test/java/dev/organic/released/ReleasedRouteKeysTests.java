package dev.organic.released;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** The DNA keys that the release's membrane, routes and URL rules take. */
class ReleasedRouteKeysTests {

	private static final String DNA = """
			organic.dna.membrane.Server:
			  source: dev.organic.web.HttpMembrane
			  enabled: true
			  enter: outer.enter
			  exit: outer.exit
			  states: { site: shop, section: none }
			  params: { order: order.load }
			  max-body-size: 32B
			  routes:
			    order:
			      path: /orders/{order}
			      enter: [inner.enter]
			      exit: [inner.exit]
			      states: { section: orders }
			      routes:
			        lines: { path: "/lines/:line", method: [PUT, POST], status: 201, emit: show, enabled: true }
			    absent: { path: /absent, emit: show, enabled: false }
			    find: { path: /find, method: GET, emit: find }
			    alias:
			      path: /alias
			      rewrite: { pathname: { type: replace, value: /find }, searchParams: { type: append, value: { by: alias } } }
			    origin:
			      path: /origin
			      status: 308
			      redirect: { protocol: https, host: "example.org:8443", username: ann, password: pw, hash: top }
			    replace:
			      path: /replace
			      redirect: { pathname: { type: replace, value: /new }, searchParams: { type: replace, value: { c: x } } }
			    append:
			      path: /append
			      redirect: [{ pathname: { type: append, value: more } }, { searchParams: { type: append, value: { c: x } } }]
			    pick: { path: /pick, redirect: { searchParams: { type: pick, value: [a] } } }
			    omit: { path: /omit, redirect: { searchParams: { type: omit, value: [a] } } }
			""";

	@AutoClose
	private static ConfigurableApplicationContext context;

	private static Http http;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Cells.serve(folder, DNA, Site.class);
		http = Http.of(context);
	}

	@Test
	void requestPassesTheGuardsTheLoaderTheActionAndTheExits() {
		List<String> steps = context.getBean(Site.class).steps;
		steps.clear();
		Http.Reply reply = http.send("PUT", "/orders/7/lines/2", "{}");
		assertThat(reply.status()).isEqualTo(201);
		assertThat(reply.body()).isEqualTo("order 7, line 2, shop, orders");
		assertThat(steps).containsExactly("outer.enter", "inner.enter", "inner.exit", "outer.exit");
	}

	@Test
	void otherMethodsLargeBodiesAndDisabledRoutesAreRefused() {
		assertThat(http.get("/orders/7/lines/2").status()).isEqualTo(405);
		assertThat(http.send("POST", "/orders/7/lines/2", "\"" + "x".repeat(32) + "\"").status()).isEqualTo(413);
		assertThat(http.get("/absent").status()).isEqualTo(404);
	}

	@Test
	void rewriteGoesOnInsideTheRequest() {
		assertThat(http.get("/alias?q=fern").body()).isEqualTo("fern by alias");
	}

	@ParameterizedTest
	@CsvSource({ "/origin, 308, https://ann:pw@example.org:8443/origin?a=1&b=2#top", "/replace, 302, /new?c=x",
			"/append, 302, /append/more?a=1&b=2&c=x", "/pick, 302, /pick?a=1", "/omit, 302, /omit?b=2" })
	void redirectAppliesItsRules(String path, int status, String location) {
		Http.Reply reply = http.get(path + "?a=1&b=2");
		assertThat(reply.status()).isEqualTo(status);
		assertThat(reply.headers().firstValue("Location")).hasValue(location);
	}

	static class Site {

		final List<String> steps = new CopyOnWriteArrayList<>();

		@Reaction("{type: {$in: [outer.enter, inner.enter, inner.exit, outer.exit]}}")
		void pass(String type) {
			steps.add(type);
		}

		@Reaction("order.load")
		String load(Chemical request) {
			return "order " + request.get("params.order");
		}

		@Reaction("show")
		String show(Chemical request) {
			return "%s, line %s, %s, %s".formatted(request.get("params.order"), request.get("params.line"),
					request.get("states.site"), request.get("states.section"));
		}

		@Reaction("find")
		String find(Chemical request) {
			return request.get("query.q") + " by " + request.get("query.by");
		}

	}

}
