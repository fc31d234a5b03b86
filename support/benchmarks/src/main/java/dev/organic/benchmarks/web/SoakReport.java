package dev.organic.benchmarks.web;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.springframework.util.FileSystemUtils;

import dev.organic.benchmarks.Applications;

/**
 * Loads the packaged sample for ten minutes on loopback. It fails if a request does, or
 * if an order is not shipped.
 */
public final class SoakReport {

	private static final int MINUTES = Integer.getInteger("minutes", 10);

	private static final int READERS = 6;

	private static final Map<String, Integer> PAGES = Map.of("/", 200, "/about", 200, "/orders", 200, "/shop/fern", 301,
			"/actuator/plasma", 200);

	private static final Path BIN = Path.of(System.getProperty("java.home"), "bin");

	private final HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

	private final List<String> orders = new CopyOnWriteArrayList<>();

	private final LongAdder requests = new LongAdder();

	private final long end = System.nanoTime() + Duration.ofMinutes(MINUTES).toNanos();

	private final String origin;

	private SoakReport(String port) {
		this.origin = "http://127.0.0.1:" + port;
	}

	public static void run() throws IOException {
		Path data = Files.createTempDirectory("organic-soak");
		Path log = data.resolve("sample.log");
		Process sample = new ProcessBuilder(BIN.resolve("java").toString(), "-Xmx256m", "-jar", jar(),
				"--server.port=0", "--sample.data=" + data)
			.redirectErrorStream(true)
			.redirectOutput(log.toFile())
			.start();
		try {
			for (int i = 0; i < 600 && sample.isAlive()
					&& !Files.readString(log).contains("The sample is ready"); i++) {
				pause(Duration.ofMillis(100));
			}
			new SoakReport(find("started on port (\\d+)", Files.readString(log))).load(sample);
			Applications.check("warnings and errors in " + log, 0,
					Files.readAllLines(log)
						.stream()
						.filter((line) -> line.contains(" WARN ") || line.contains(" ERROR "))
						.count());
		}
		finally {
			sample.destroy();
			sample.onExit().join();
		}
		FileSystemUtils.deleteRecursively(data);
	}

	private static String jar() throws IOException {
		try (Stream<Path> files = Files.list(Path.of("../../sample-app/target"))) {
			return files.map(Path::toString).filter((name) -> name.endsWith(".jar")).findFirst().orElseThrow();
		}
	}

	private void load(Process sample) throws IOException {
		order();
		List<CompletableFuture<Void>> clients = IntStream.rangeClosed(0, READERS)
			.mapToObj((i) -> CompletableFuture.runAsync((i == 0) ? this::buy : this::read, SoakReport::startDaemon))
			.toList();
		for (int minute = 1; minute <= MINUTES
				&& clients.stream().noneMatch(CompletableFuture::isCompletedExceptionally); minute++) {
			pause(Duration.ofNanos(end - System.nanoTime()).minusMinutes(MINUTES - minute));
			System.out.printf("Minute %d: %,d requests, %s%n", minute, requests.sum(), measure(sample));
		}
		CompletableFuture.allOf(clients.toArray(CompletableFuture<?>[]::new)).join();
		pause(Duration.ofSeconds(5));
		long sent = requests.sum();
		Applications.check("shipped orders", orders.size(),
				orders.stream().filter((id) -> status(id).contains("\"shipped\":true")).count());
		System.out.printf("None of %,d requests failed, and all %,d orders shipped.%n", sent, orders.size());
	}

	private static void startDaemon(Runnable task) {
		Thread thread = new Thread(task);
		thread.setDaemon(true);
		thread.start();
	}

	private void read() {
		for (int turn = 0; System.nanoTime() < end; turn++) {
			PAGES.forEach((path, status) -> send(request(path), status));
			send(request("/missing/" + turn % 100), 404);
			status(orders.get(turn % orders.size()));
		}
	}

	private void buy() {
		while (System.nanoTime() < end) {
			order();
			pause(Duration.ofMillis(500));
		}
	}

	private void order() {
		orders.add(find("\"orderId\":\"([^\"]+)", send(request("/orders").header("Content-Type", "application/json")
			.POST(HttpRequest.BodyPublishers.ofString("{\"item\": \"Fern\", \"quantity\": 3}")), 202)));
	}

	private String status(String order) {
		return send(request("/api/orders/" + order + "?key=demo"), 200);
	}

	private HttpRequest.Builder request(String path) {
		return HttpRequest.newBuilder(URI.create(origin + path)).timeout(Duration.ofSeconds(30));
	}

	private String send(HttpRequest.Builder request, int status) {
		try {
			HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
			Applications.check("the status of " + response.uri(), status, response.statusCode());
			requests.increment();
			return response.body();
		}
		catch (IOException | InterruptedException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/** The histogram counts what is alive after a full collection. */
	private static String measure(Process sample) throws IOException {
		long bytes = Long.parseLong(find("Total +\\d+ +(\\d+)", jcmd(sample, "GC.class_histogram")));
		return "%d MB alive, %s threads".formatted(bytes >> 20, find("length=(\\d+)", jcmd(sample, "Thread.print")));
	}

	private static String jcmd(Process sample, String command) throws IOException {
		Process tool = new ProcessBuilder(BIN.resolve("jcmd").toString(), String.valueOf(sample.pid()), command)
			.start();
		return new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
	}

	private static String find(String regex, String text) {
		Matcher found = Pattern.compile(regex).matcher(text);
		if (!found.find()) {
			throw new IllegalStateException("Expected " + regex + " in: " + text);
		}
		return found.group(1);
	}

	private static void pause(Duration time) {
		long until = System.nanoTime() + time.toNanos();
		while (System.nanoTime() < until) {
			LockSupport.parkNanos(until - System.nanoTime());
		}
	}

}
