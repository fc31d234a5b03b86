package dev.organic.actuate.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.Digests;

/**
 * Serves the page, as one document with no data in it. The page reads the other endpoints
 * by relative paths, so it works wherever they are mounted. Its content security policy
 * admits its own script and style, and nothing else.
 */
@WebEndpoint(id = "microscope")
public class MicroscopeEndpoint {

	private final SingletonSupplier<String> page;

	private final CsrfSource csrf;

	/**
	 * Makes the endpoint.
	 * @param paths gives an exposed endpoint's path below the base path, else null
	 * @param missing gives the settings without which the outbox takes no writes
	 */
	public MicroscopeEndpoint(Function<String, @Nullable String> paths, Supplier<String> missing, CsrfSource csrf) {
		this.page = SingletonSupplier.of(() -> assemble(paths, missing.get()));
		this.csrf = csrf;
	}

	@ReadOperation(produces = "text/html;charset=UTF-8")
	public String page() {
		csrf.addToResponse();
		return page.obtain();
	}

	private static String assemble(Function<String, @Nullable String> paths, String missing) {
		String up = "./" + "../"
			.repeat(StringUtils.countOccurrencesOf(Objects.requireNonNullElse(paths.apply("microscope"), ""), "/"));
		String links = Stream.of("plasma", "chemicals", "outbox")
			.filter((id) -> paths.apply(id) != null)
			.map((id) -> "data-%s=\"%s\"".formatted(id,
					(up + paths.apply(id)).replace("&", "&amp;").replace("\"", "&quot;")))
			.collect(Collectors.joining(" "));
		String style = read("microscope.css");
		String script = Stream
			.of("dom.js", "server.js", "health.js", "layout.js", "graph.js", "reactions.js", "letters.js", "panels.js",
					"actions.js", "main.js")
			.map(MicroscopeEndpoint::read)
			.collect(Collectors.joining("\n"));
		return read("microscope.html")
			.replace("@policy@",
					"default-src 'none'; connect-src 'self'; img-src data:; style-src '%s'; script-src '%s'"
						.formatted(hash(style), hash(script)))
			.replace("@style@", style)
			.replace("@script@", script)
			.replace("data-endpoints", links)
			.replace("@missing@", missing);
	}

	/** A browser hashes the text after it has turned line ends into line feeds. */
	private static String read(String file) {
		try {
			return new ClassPathResource("dev/organic/actuate/microscope/" + file,
					MicroscopeEndpoint.class.getClassLoader())
				.getContentAsString(StandardCharsets.UTF_8)
				.replace("\r\n", "\n");
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private static String hash(String text) {
		return "sha256-" + Base64.getEncoder().encodeToString(Digests.sha256(text));
	}

	/** Adds a CSRF token to the current response, if that was asked for. */
	public interface CsrfSource {

		void addToResponse();

	}

}
