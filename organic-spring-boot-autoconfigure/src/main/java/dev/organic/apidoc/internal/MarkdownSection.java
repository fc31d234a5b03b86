package dev.organic.apidoc.internal;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.util.ResourceUtils;
import org.springframework.util.StringUtils;

import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;

/** What a Markdown file says under a heading such as {@code ## GET /api/orders/:id}. */
public record MarkdownSection(String method, String path, String text, String where) {

	private static final int MAX_BYTES = 8 << 20;

	private static final Pattern HEADING = Pattern.compile(
			" {0,3}##\\s+`?(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE|ALL)\\s+(/[^\\s?`]*).*",
			Pattern.CASE_INSENSITIVE);

	public static List<MarkdownSection> readAll(DnaTree dna, ResourcePatternResolver resources) {
		String folder = dna.get("docs", String.class);
		if (folder == null) {
			return List.of();
		}
		try {
			String location = ResourceUtils.isUrl(folder) ? folder
					: "file:" + Path.of(folder).toAbsolutePath().normalize();
			List<Resource> files = Arrays
				.stream(resources.getResources(StringUtils.trimTrailingCharacter(location, '/') + "/**/*"))
				.filter((file) -> String.valueOf(file.getFilename()).matches("(?i).*\\.(md|markdown)"))
				.sorted(Comparator.comparing(Resource::getDescription))
				.toList();
			if (files.isEmpty() && !resources.getResource(location).exists()) {
				throw new FileNotFoundException("there is no such folder");
			}
			List<MarkdownSection> sections = new ArrayList<>();
			for (Resource file : files) {
				sections.addAll(parse(TextFiles.read(file, MAX_BYTES), String.valueOf(file.getFilename())));
			}
			return sections;
		}
		catch (IOException ex) {
			throw new WiringException(dna.describe("docs") + " cannot be read: " + ex.getMessage() + ".",
					"Name a folder of Markdown files, such as classpath:api.", ex);
		}
	}

	private static List<MarkdownSection> parse(String markdown, String file) {
		List<MarkdownSection> sections = new ArrayList<>();
		List<String> lines = markdown.lines().toList();
		List<Integer> starts = headings(lines);
		for (int i = 0; i < starts.size(); i++) {
			Matcher heading = HEADING.matcher(lines.get(starts.get(i)));
			if (heading.matches()) {
				String text = String.join("\n",
						lines.subList(starts.get(i) + 1, (i + 1 < starts.size()) ? starts.get(i + 1) : lines.size()));
				sections.add(new MarkdownSection(heading.group(1).toUpperCase(Locale.ROOT), heading.group(2),
						text.strip(), file + ", line " + (starts.get(i) + 1)));
			}
		}
		return sections;
	}

	/** Finds the headings of the first two levels, outside fenced code. */
	private static List<Integer> headings(List<String> lines) {
		List<Integer> found = new ArrayList<>();
		String fence = null;
		for (int i = 0; i < lines.size(); i++) {
			String line = lines.get(i).strip();
			if (fence != null) {
				fence = line.startsWith(fence) ? null : fence;
			}
			else if (line.startsWith("```") || line.startsWith("~~~")) {
				fence = line.replaceFirst("[^`~].*", "");
			}
			else if (lines.get(i).matches(" {0,3}##?\\s.*")) {
				found.add(i);
			}
		}
		return found;
	}

	boolean fits(String otherMethod, String otherPath) {
		return (method.equals("ALL") || otherMethod.equals("ALL") || method.equals(otherMethod))
				&& ApiNotes.shape(path).equals(ApiNotes.shape(otherPath));
	}

}
