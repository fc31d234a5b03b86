package dev.organic.benchmarks.web;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.http.converter.autoconfigure.HttpMessageConvertersAutoConfiguration;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.tomcat.autoconfigure.servlet.TomcatServletWebServerAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.DispatcherServletAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicWebAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.benchmarks.Rounds;
import dev.organic.reaction.Reaction;
import dev.organic.web.HttpMembrane;

/**
 * Sends the same request to a route and to a controller of one application, in turns.
 * Every response is checked.
 */
public final class WebReport {

	private static final int CONNECTIONS = 4;

	private static final int ROUNDS = 60;

	/** Short, so that both sides meet the same changes in the machine's speed. */
	private static final Duration ROUND = Duration.ofMillis(400);

	private static final String CLIENT = "Host: localhost\r\nAccept: application/json\r\nUser-Agent: benchmark\r\n";

	private static final String BROWSER = """
			Host: localhost\r
			User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0\r
			Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8\r
			Accept-Language: en-US,en;q=0.5\r
			Accept-Encoding: gzip, deflate, br\r
			Connection: keep-alive\r
			""";

	private WebReport() {
	}

	public static void run() {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn", "server.port=0", "server.address=127.0.0.1",
					"server.tomcat.max-keep-alive-requests=-1",
					"organic.dna.membrane.Server.source=" + HttpMembrane.class.getName(),
					"organic.dna.membrane.Server.routes.item.path=/route/{id}",
					"organic.dna.membrane.Server.routes.item.emit=item")
			.run()) {
			int port = context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
			compare(port, "A path variable and a query, with a browser's headers",
					"GET /SIDE/42?name=fern HTTP/1.1\r\n" + BROWSER + "\r\n");
			compare(port, "The same, from a client that accepts only JSON",
					"GET /SIDE/42?name=fern HTTP/1.1\r\n" + CLIENT + "\r\n");
			compare(port, "A path variable and a JSON body", "POST /SIDE/42 HTTP/1.1\r\n" + CLIENT
					+ "Content-Type: application/json\r\nContent-Length: 15\r\n\r\n{\"name\":\"fern\"}");
		}
	}

	private static void compare(int port, String work, String request) {
		Rounds.compare(work, ROUNDS, ROUNDS, () -> rate(port, request.replace("SIDE", "route")),
				() -> rate(port, request.replace("SIDE", "plain")));
	}

	private static double rate(int port, String text) {
		long end = System.nanoTime() + ROUND.toNanos();
		List<CompletableFuture<Long>> clients = Stream.generate(
				() -> CompletableFuture.supplyAsync(() -> load(port, text, end), (task) -> new Thread(task).start()))
			.limit(CONNECTIONS)
			.toList();
		return clients.stream().mapToLong(CompletableFuture::join).sum() * 1000.0 / ROUND.toMillis();
	}

	/** A bare socket, so that the client takes as little as it can of the two cores. */
	private static long load(int port, String text, long end) {
		byte[] request = text.getBytes(StandardCharsets.US_ASCII);
		byte[] buffer = new byte[4096];
		try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
			socket.setSoTimeout(10_000);
			long count = 0;
			for (; System.nanoTime() < end; count++) {
				socket.getOutputStream().write(request);
				String response = "";
				while (!response.endsWith("}") && !response.endsWith("\r\n0\r\n\r\n")) {
					response += new String(buffer, 0, socket.getInputStream().read(buffer), StandardCharsets.US_ASCII);
					response = (response.endsWith("}") && response.contains("chunked")) ? response + " " : response;
				}
				Applications.check("good responses", 1,
						(response.startsWith("HTTP/1.1 200") && response.contains("{\"id\":42,\"name\":\"fern\"}")) ? 1
								: 0);
			}
			return count;
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/** What both sides take and give. */
	public record Item(int id, String name) {
	}

	/** The controller's body. */
	public record Name(String name) {
	}

	@RestController
	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicWebAutoConfiguration.class,
			JacksonAutoConfiguration.class, TomcatServletWebServerAutoConfiguration.class,
			DispatcherServletAutoConfiguration.class, WebMvcAutoConfiguration.class,
			HttpMessageConvertersAutoConfiguration.class })
	static class Application {

		@GetMapping("/plain/{id}")
		Item plain(@PathVariable int id, @RequestParam String name) {
			return new Item(id, name);
		}

		@PostMapping("/plain/{id}")
		Item posted(@PathVariable int id, @RequestBody Name body) {
			return new Item(id, body.name());
		}

		@Reaction("item")
		Item routed(Item item) {
			return item;
		}

	}

}
