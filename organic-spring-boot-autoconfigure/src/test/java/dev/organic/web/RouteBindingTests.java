package dev.organic.web;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.Principal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.format.annotation.DateTimeFormat;
import org.springframework.http.HttpStatus;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.context.WebApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

/** What a route binds that a controller has no counterpart for. */
class RouteBindingTests {

	private static final String FORM = "application/x-www-form-urlencoded";

	private static final String DNA = """
			management.endpoints.web.exposure.include: mappings
			organic.dna.membrane.Server:
			  source: dev.organic.web.HttpMembrane
			  max-body-size: 4MB
			  routes:
			    named: { path: "/named/{id}", emit: named }
			    fields: { path: /fields, emit: fields }
			    shape: { path: /shape, emit: shape }
			    echo: { path: /echo, emit: echo }
			    rows: { path: /rows, emit: rows }
			    signed: { path: /signed, enter: signature, emit: text }
			    later: { path: /later, emit: later }
			    kept: { path: "/kept/{id}", emit: kept }
			    created: { path: /created, status: 202, emit: created }
			    digits: { path: "/tie/{id:[0-9]+}", emit: text }
			    any: { path: "/tie/{name}", emit: echo }
			""";

	@AutoClose
	private static ConfigurableApplicationContext context;

	private static Http http;

	@BeforeAll
	static void start(@TempDir Path folder) {
		context = Cells.serve(folder, DNA, Shop.class);
		http = Http.of(context);
	}

	private static String post(String path, String body) {
		Http.Reply reply = http.send("POST", path, body, "Content-Type",
				body.startsWith("{") ? "application/json" : FORM);
		return reply.status() + " " + reply.body();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '~',
			textBlock = """
					/named/1                  | first_name=a                        | 200 Named[id=1, firstName=a,
					/named/1                  | firstName=a&gift=on                 | firstName=a, admin=null, gift=true
					/named/1                  | admin=true&key=2&ID=3               | 200 Named[id=1, firstName=null, admin=null, gift=false
					/named/1                  | born=2/1/26&day=31.01.2026          | born=2026-01-02, day=2026-01-31
					/named/1                  | state=in-progress&code=c7           | state=STARTED, code=Code[number=7]
					/named/1                  | state=STARTED                       | state=STARTED
					/named/1                  | state=0                             | 400 {"detail":"'state'
					/named/1?day=31.01.2026   | {"gift": true, "key": 2, "day": 5}  | 200 Named[id=1, firstName=null, admin=null, gift=true, born=null, day=2026-01-31
					/named/1?first_name=query | {"gift": true, "first_name": "b"}   | firstName=query
					/named/1                  | {"first_name": "b"}                 | 400 {"detail":"'gift' is missing
					/named/x                  | {"gift": true}                      | 400 {"detail":"'id' cannot be read as int
					/fields                   | name=a&counts=1,2                   | 200 a [1, 2]
					/shape                    | kind=circle&radius=2                | 200 Circle[radius=2]
					/shape?radius=3           | {"kind": "circle", "radius": 2}     | 200 Circle[radius=3]
					""")
	void classThatIsWrittenForJacksonIsFilledFromEverySource(String path, String body, String expected) {
		assertThat(post(path, body)).contains(expected);
	}

	@Test
	void formMayBeLargerThanTheServersOwnLimitsAndNoLargerThanTheRoutes() {
		String rows = IntStream.range(0, 10_000)
			.mapToObj((i) -> "names[" + i + "]=" + "x".repeat(300))
			.collect(Collectors.joining("&"));
		assertThat(post("/rows", rows)).isEqualTo("200 10000");
		assertThat(post("/rows", rows + "&one=more")).startsWith("413").contains("10000 fields");
	}

	@Test
	void jsonIsReadInTheCharsetThatItDeclaresAndRefusedInAnother() {
		byte[] latin = "{\"name\": \"café\"}".getBytes(StandardCharsets.ISO_8859_1);
		assertThat(
				http.sendBytes("POST", "/fields", latin, "Content-Type", "application/json; charset=ISO-8859-1").body())
			.startsWith("café");
		assertThat(http.sendBytes("POST", "/fields", latin).body()).contains("not valid JSON");
		assertThat(http.sendBytes("POST", "/fields", "{\"name\": \"café\"}".getBytes(StandardCharsets.UTF_16)).body())
			.startsWith("café");
	}

	@Test
	void guardAndReactionEachReadTheBodyAndAGuardMayRefuseOnTheResponse() {
		assertThat(http.send("POST", "/signed", "abc", "Content-Type", "text/plain", "Length", "3").body())
			.isEqualTo("text abc");
		Http.Reply refused = http.send("POST", "/signed", "abc", "Content-Type", "text/plain", "Length", "2");
		assertThat(refused.status() + " " + refused.body()).isEqualTo("401 forged");
	}

	@Test
	void deferredReactionGetsItsBodyAndSetsTheStatus() {
		assertThat(post("/later", "{\"radius\": 1.5}")).startsWith("400");
		assertThat(post("/later", "{\"radius\": 1}")).isEqualTo("202 ");
		await().until(() -> context.getBean(Shop.class).seen.contains(new Circle(1)));
	}

	@Test
	void statusInDnaWinsOverTheAnnotation() {
		assertThat(http.get("/created").status()).isEqualTo(202);
	}

	@Test
	void chemicalFillsARecordAfterItsRequestHasEndedButNoPartOfTheRequest() {
		post("/kept/4", "{\"gift\": true}");
		Plasma plasma = context.getBean(Plasma.class);
		Chemical kept = context.getBean(Shop.class).kept;
		List<Object> got = new ArrayList<>();
		try (Subscription subscription = plasma.on(Kept.class, got::add)) {
			plasma.emit(kept);
		}
		assertThat(got).containsExactly(new Kept(4, true));
		assertThatThrownBy(() -> plasma.emit("text"))
			.hasMessageContaining("takes its parameter 1 (String) from an HTTP request");
	}

	@Test
	void mockMvcsParametersAreBound() throws Exception {
		MockMvc mvc = MockMvcBuilders.webAppContextSetup((WebApplicationContext) context).build();
		for (var request : List.of(MockMvcRequestBuilders.get("/fields").param("name", "a").param("counts", "1"),
				MockMvcRequestBuilders.post("/fields?name=a").param("counts", "1"),
				MockMvcRequestBuilders.post("/fields").contentType(FORM).param("name", "a").param("counts", "1"),
				MockMvcRequestBuilders.post("/fields").contentType(FORM).content("name=a").param("counts", "1"),
				MockMvcRequestBuilders.post("/fields")
					.contentType("application/json")
					.content("{\"name\": \"a\"}")
					.param("counts", "1"))) {
			assertThat(mvc.perform(request).andReturn().getResponse().getContentAsString()).isEqualTo("a [1]");
		}
		assertThat(mvc.perform(MockMvcRequestBuilders.get("/echo").param("q", "1"))
			.andReturn()
			.getResponse()
			.getContentAsString()).isEqualTo("{q=1}");
	}

	@Test
	void routesAreListedAmongTheMappings() {
		assertThat(http.get("/actuator/mappings").body()).contains("\"patterns\":[\"/named/{id}\"]", "route named");
	}

	@Test
	void routeThatWasWrittenFirstWinsAmongEquallySpecificPaths() {
		assertThat(List.of(http.get("/tie/1").body(), http.get("/tie/a").body())).containsExactly("text null", "{}");
	}

	@Test
	void reactionThatMayOutlastTheRequestCannotTakeItsParts() {
		Cells.runner(TooLate.class)
			.run((cell) -> assertThat(cell).getFailure()
				.hasMessageContaining(
						"is ASYNC, so it may run after the HTTP request that its parameter 2 (Principal) comes from"));
	}

	@Test
	void reactionsOfRoutesStartWithoutAWebLayerAndALoneClassStillTakesAnyEmit() {
		Cells.runner(Outside.class).run((cell) -> {
			assertThat(cell.getBean(Plasma.class).emit(Chemical.of("circle").with("radius", 2))).containsExactly(2);
			assertThatThrownBy(() -> cell.getBean(Plasma.class).emit("both"))
				.hasMessageContaining("(Principal) from an HTTP request");
		});
	}

	enum State {

		@JsonProperty("in-progress")
		STARTED

	}

	record Code(int number) {

		@JsonCreator
		static Code parse(String text) {
			return new Code(Integer.parseInt(text.substring(1)));
		}

	}

	record Named(@JsonAlias("key") int id, @JsonProperty("first_name") String firstName, @JsonIgnore Boolean admin,
			boolean gift, @JsonFormat(pattern = "d/M/yy") LocalDate born,
			@DateTimeFormat(pattern = "dd.MM.yyyy") LocalDate day, State state, Code code) {
	}

	public static class Fields {

		public String name;

		public List<Integer> counts;

	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
	@JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
	interface Shape {

	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.NONE)
	record Circle(int radius) implements Shape {
	}

	record Rows(List<String> names) {
	}

	@ChemicalType("kept")
	record Kept(int id, boolean gift) {
	}

	static class Shop {

		final List<Object> seen = new CopyOnWriteArrayList<>();

		volatile Chemical kept;

		@Reaction("named")
		String named(Named named) {
			return named.toString();
		}

		@Reaction("fields")
		String fields(Fields fields) {
			return fields.name + " " + fields.counts;
		}

		@Reaction("shape")
		String shape(Shape shape) {
			return shape.toString();
		}

		@Reaction("echo")
		String echo(Chemical request) {
			return String.valueOf(request.get("query"));
		}

		@Reaction("rows")
		int rows(Rows rows) {
			return rows.names().size();
		}

		@Reaction("signature")
		void signature(@RequestBody byte[] body, @RequestHeader int length, HttpServletResponse response)
				throws IOException {
			if (body.length != length) {
				response.setStatus(401);
				response.getWriter().write("forged");
			}
		}

		@Reaction("text")
		String text(@RequestBody(required = false) String body) {
			return "text " + body;
		}

		@Reaction(pattern = "later", delivery = Delivery.ASYNC)
		@ResponseStatus(HttpStatus.ACCEPTED)
		void later(@RequestBody Circle circle) {
			seen.add(circle);
		}

		@Reaction("kept")
		void keep(Chemical request) {
			kept = request;
		}

		@Reaction("created")
		@ResponseStatus(HttpStatus.CREATED)
		String created() {
			return "made";
		}

	}

	static class TooLate {

		@Reaction(pattern = "late", delivery = Delivery.ASYNC)
		void late(Circle circle, Principal user) {
		}

	}

	static class Outside {

		@Reaction("circle")
		int circle(@RequestBody Circle circle) {
			return circle.radius();
		}

		@Reaction("both")
		void both(Circle circle, Principal user, @RequestParam int page) {
		}

	}

}
