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

	private static final int ROUNDS = 8;

	private static final Duration ROUND = Duration.ofSeconds(2);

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
			Rounds.compare("A JSON answer to a path variable and a query", 8, ROUNDS, () -> rate(port, "route"),
					() -> rate(port, "plain"));
		}
	}

	private static double rate(int port, String side) {
		long end = System.nanoTime() + ROUND.toNanos();
		List<CompletableFuture<Long>> clients = Stream.generate(
				() -> CompletableFuture.supplyAsync(() -> load(port, side, end), (task) -> new Thread(task).start()))
			.limit(CONNECTIONS)
			.toList();
		return clients.stream().mapToLong(CompletableFuture::join).sum() / (double) ROUND.toSeconds();
	}

	/** A bare socket, so that the client takes as little as it can of the two cores. */
	private static long load(int port, String side, long end) {
		byte[] request = ("GET /" + side
				+ "/42?name=fern HTTP/1.1\r\nHost: localhost\r\nAccept: application/json\r\nUser-Agent: benchmark\r\n\r\n")
			.getBytes(StandardCharsets.US_ASCII);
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

		@Reaction("item")
		Item routed(Item item) {
			return item;
		}

	}

}
