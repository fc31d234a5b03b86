package dev.organic.sample.site;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;

import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.util.StringUtils;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.dna.Dna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/**
 * Answers a page with HTML, from what other organelles answer to {@code css} and
 * {@code model}. Mustache escapes every value but the style sheet and the page inside the
 * layout.
 */
@Organelle(emits = { "css", "model" })
class Render {

	private final Map<String, Template> templates;

	private final Plasma plasma;

	Render(Plasma plasma, Dna dna, ResourcePatternResolver resources) throws IOException {
		this.plasma = plasma;
		Map<String, Template> compiled = new HashMap<>();
		for (Resource file : resources.getResources(dna.get("templates") + "*.html")) {
			String name = StringUtils.stripFilenameExtension(Objects.requireNonNull(file.getFilename()));
			compiled.put(name, Mustache.compiler().compile(file.getContentAsString(StandardCharsets.UTF_8)));
		}
		this.templates = Map.copyOf(compiled);
	}

	@Reaction
	Html render(Page page) {
		String css = plasma.emitOnce("css", String.class).orElse("");
		List<Map<String, Object>> menu = plasma.getAll(Link.class)
			.stream()
			.map((link) -> Map.<String, Object>of("path", link.path(), "title", link.title(), "current",
					link.path().equals(page.path())))
			.toList();
		Map<String, Object> model = new HashMap<>(Map.of("path", page.path()));
		for (Object answer : plasma.emit(Chemical.of("model").with("page", page.name()))) {
			((Map<?, ?>) answer).forEach((name, value) -> model.put(name.toString(), value));
		}
		String content = fill(page.name(), model);
		return new Html(page.status(),
				fill("layout", Map.of("title", page.title(), "css", css, "menu", menu, "content", content)));
	}

	private String fill(String name, Map<String, Object> values) {
		return Objects.requireNonNull(templates.get(name), () -> "There is no template " + name + ".html")
			.execute(values);
	}

}
