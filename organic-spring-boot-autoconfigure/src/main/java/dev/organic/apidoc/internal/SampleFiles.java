package dev.organic.apidoc.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.io.FileSystemResource;

import dev.organic.dna.internal.WiringException;

/** Keeps samples in a file, and renders them. */
public final class SampleFiles {

	private static final int VERSION = 1;

	private static final int MAX_BYTES = 256 << 20;

	private static final ObjectWriter PRETTY = JsonMapper.shared().writerWithDefaultPrettyPrinter();

	private SampleFiles() {
	}

	/**
	 * A file that cannot be read stops start-up, because it would be overwritten at the
	 * end.
	 */
	public static void load(Path file, Samples samples) {
		try {
			String text = Files.exists(file) ? TextFiles.read(new FileSystemResource(file), MAX_BYTES) : "";
			if (!text.isBlank()) {
				JsonNode content = JsonMapper.shared().readTree(text);
				if (content.path("version").asInt(0) != VERSION) {
					throw new IOException("it does not have format version " + VERSION);
				}
				content.path("samples")
					.forEach((sample) -> samples.add(JsonMapper.shared().treeToValue(sample, Samples.Sample.class)));
			}
		}
		catch (IOException | JacksonException ex) {
			throw new WiringException("The samples file " + file + " cannot be read: " + ex.getMessage() + ".",
					"Mend it, or move it away to start anew.", ex);
		}
	}

	public static void save(Path file, Samples samples) throws IOException {
		replace(file, PRETTY.writeValueAsString(new Content(VERSION, samples.all())) + "\n");
	}

	/** A reader finds the old file or the new one, whole. */
	public static void replace(Path file, String text) throws IOException {
		Path written = Files.createDirectories(Objects.requireNonNull(file.getParent()))
			.resolve(file.getFileName() + "." + UUID.randomUUID() + ".tmp");
		try {
			Files.writeString(written, text, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
			Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
		}
		finally {
			Files.deleteIfExists(written);
		}
	}

	public static String markdown(Samples samples) {
		StringBuilder text = new StringBuilder("# Sampled routes\n");
		samples.all()
			.stream()
			.collect(Collectors.groupingBy((sample) -> sample.method() + " " + sample.path(), LinkedHashMap::new,
					Collectors.toList()))
			.forEach((route, seen) -> {
				text.append("\n## ").append(route).append('\n');
				JsonShape request = Samples.requestOf(seen);
				if (request != null) {
					text.append("\n### Request\n").append(block(request));
				}
				seen.forEach((sample) -> text.append("\n### Response ")
					.append(sample.status())
					.append('\n')
					.append(block(sample.response())));
			});
		return text.toString();
	}

	private static String block(@Nullable JsonShape shape) {
		return (shape != null) ? "\n```json\n" + PRETTY.writeValueAsString(shape) + "\n```\n" : "\nNo JSON body.\n";
	}

	private record Content(int version, List<Samples.Sample> samples) {
	}

}
