package dev.organic.web.twin;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ClassPathResource;

import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Sends each request of {@code twins.txt} to a route and to a controller with the same
 * method, and compares status, headers and body.
 */
class RouteTwinTests {

	private static final String OTHER_SETTINGS = """
			server.servlet.context-path: /app
			spring.mvc.servlet.path: /mvc
			spring.mvc.format.date: yyyy/MM/dd
			spring.jackson.property-naming-strategy: SNAKE_CASE
			spring.jackson.deserialization.fail-on-unknown-properties: true
			spring.jackson.json.read.allow-single-quotes: true
			""";

	@AutoClose
	private static ConfigurableApplicationContext usual;

	@AutoClose
	private static ConfigurableApplicationContext other;

	@BeforeAll
	static void start(@TempDir Path folder) {
		usual = TwinApplication.start(folder, "");
		other = TwinApplication.start(folder, OTHER_SETTINGS);
	}

	static List<Row> rows(String section) throws IOException {
		String table = new ClassPathResource("twins.txt", RouteTwinTests.class)
			.getContentAsString(StandardCharsets.UTF_8);
		return table.lines()
			.dropWhile((line) -> !line.equals("[" + section + "]"))
			.skip(1)
			.takeWhile((line) -> !line.startsWith("["))
			.filter((line) -> !line.isBlank() && !line.startsWith("#"))
			.map((line) -> Arrays.stream(line.split("\\|", -1)).map(String::strip).toList())
			.map((cells) -> new Row(cells.get(0), cells.get(1), cells.get(2), cells.get(3),
					cells.get(cells.size() - 1)))
			.toList();
	}

	static List<Row> same() throws IOException {
		return rows("same");
	}

	static List<Row> sameWithOtherSettings() throws IOException {
		return rows("same with other settings");
	}

	static List<Row> meant() throws IOException {
		return rows("meant to differ");
	}

	@ParameterizedTest
	@MethodSource("same")
	void routeAnswersAsItsTwin(Row row) {
		assertSame(row, Http.of(usual), "");
	}

	@ParameterizedTest
	@MethodSource("sameWithOtherSettings")
	void routeFollowsTheApplicationsSettings(Row row) {
		assertSame(row, Http.of(other), "/app/mvc");
	}

	@ParameterizedTest
	@MethodSource("meant")
	void routeDiffersWhereTheManualSaysSo(Row row) {
		assertOutcome(row.send(Http.of(usual), "/r/"), row.ofRoute());
		assertOutcome(row.send(Http.of(usual), "/c/"), row.ofController());
	}

	@Test
	void everyMethodIsAsked() throws IOException {
		List<String> asked = Stream.concat(same().stream(), meant().stream())
			.map((row) -> row.request().split("[ /?]")[1])
			.toList();
		assertThat(TwinApplication.methods().map(Method::getName)).isSubsetOf(asked);
		assertThat(same()).hasSizeGreaterThanOrEqualTo(80);
	}

	private static void assertSame(Row row, Http http, String prefix) {
		Http.Reply route = row.send(http, prefix + "/r/");
		assertThat(shown(route)).as("%s", row).isEqualTo(shown(row.send(http, prefix + "/c/")));
		assertOutcome(route, row.ofRoute());
	}

	private static void assertOutcome(Http.Reply reply, String expected) {
		assertThat(reply.status()).as("%s", reply.body()).isEqualTo(Integer.parseInt(expected.substring(0, 3)));
		assertThat(reply.headers().firstValue("Content-Type").orElse("") + " " + reply.body())
			.contains(expected.substring(3).strip());
	}

	/** A route's refusal of a record also names each field, which changes its detail. */
	private static String shown(Http.Reply reply) {
		Map<String, List<String>> headers = new TreeMap<>(reply.headers().map());
		headers.remove("date");
		String body = reply.body().replace("/c/", "/r/").replaceFirst("\"timestamp\":\"[^\"]*\"", "");
		if (reply.status() == 400) {
			headers.remove("content-length");
			body = body.replaceFirst("\"detail\":\"[^\"]*\",?", "").replaceFirst(",\"errors\":\\{.*?}", "");
		}
		return reply.status() + " " + headers + " " + body;
	}

	/**
	 * One line of the table.
	 *
	 * @param header {@code form}, {@code upload}, {@code login} or one header; a body is
	 * JSON by default
	 */
	record Row(String request, String header, String body, String ofRoute, String ofController) {

		Http.Reply send(Http http, String prefix) {
			String[] line = request.split(" ");
			String[] headers = switch (header) {
				case "" -> new String[0];
				case "form" -> new String[] { "Content-Type", "application/x-www-form-urlencoded" };
				case "upload" -> new String[] { "Content-Type", "multipart/form-data; boundary=b" };
				case "login" -> new String[] { "Authorization", "Basic YW5uOnB3" };
				default -> header.split(": ", 2);
			};
			return http.send(line[0], prefix + line[1],
					body.isEmpty() ? null : header.equals("upload") ? parts() : body, headers);
		}

		/** Each is written as {@code name,file name,content type=content}. */
		private String parts() {
			return Arrays.stream(body.split("&")).map((part) -> {
				String[] about = part.substring(0, part.indexOf('=')).split(",", -1);
				return "--b\r\nContent-Disposition: form-data; name=\"" + about[0] + "\""
						+ ((about.length > 1 && !about[1].isEmpty()) ? "; filename=\"" + about[1] + "\"" : "")
						+ ((about.length > 2) ? "\r\nContent-Type: " + about[2] : "") + "\r\n\r\n"
						+ part.substring(part.indexOf('=') + 1) + "\r\n";
			}).collect(Collectors.joining("", "", "--b--\r\n"));
		}

	}

}
