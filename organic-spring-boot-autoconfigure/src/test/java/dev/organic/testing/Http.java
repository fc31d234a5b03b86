package dev.organic.testing;

import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.context.ApplicationContext;

/** Talks to a started application over loopback. */
public record Http(int port) {

	private static final HttpClient CLIENT = HttpClient.newHttpClient();

	public static Http of(ApplicationContext context) {
		return new Http(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
	}

	public static String encode(String text) {
		return URLEncoder.encode(text, StandardCharsets.UTF_8);
	}

	public Reply get(String path, String... headers) {
		return send("GET", path, null, headers);
	}

	public Reply send(String method, String path, String json, String... headers) {
		return sendBytes(method, path, (json != null) ? json.getBytes(StandardCharsets.UTF_8) : null, headers);
	}

	public Reply sendBytes(String method, String path, byte[] json, String... headers) {
		HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
			.method(method, (json != null) ? HttpRequest.BodyPublishers.ofByteArray(json)
					: HttpRequest.BodyPublishers.noBody());
		if (json != null) {
			request.header("Content-Type", "application/json");
		}
		for (int i = 0; i < headers.length; i += 2) {
			request.setHeader(headers[i], headers[i + 1]);
		}
		HttpResponse<String> response = CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
		return new Reply(response.statusCode(), response.body(), response.headers());
	}

	public record Reply(int status, String body, java.net.http.HttpHeaders headers) {

		public JsonNode json() {
			return JsonMapper.shared().readTree(body);
		}

	}

}
