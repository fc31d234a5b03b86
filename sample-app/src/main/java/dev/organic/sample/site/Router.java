package dev.organic.sample.site;

import java.nio.charset.StandardCharsets;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/** Decides which page a path shows. */
@Organelle(emits = "page")
class Router {

	private static final MediaType HTML = new MediaType(MediaType.TEXT_HTML, StandardCharsets.UTF_8);

	private final Plasma plasma;

	private final Settings settings;

	Router(Plasma plasma, Settings settings) {
		this.plasma = plasma;
		this.settings = settings;
	}

	@Reaction("{type: {$in: [request, http/notFound]}}")
	@Nullable ResponseEntity<String> route(Chemical request) {
		String path = String.valueOf(request.get("path"));
		if (path.startsWith("/api/")) {
			return null;
		}
		Target target = settings.pages().getOrDefault(path, settings.notFound());
		Html html = plasma.emitOnce(new Page(target.template(), target.title(), path, target.status()), Html.class)
			.orElseThrow();
		return ResponseEntity.status(html.status()).contentType(HTML).body(html.text());
	}

	/** Leaves the site's map in the store, where the Actuator shows it. */
	@Reaction("cell/born")
	void publishSiteMap() {
		settings.pages().forEach((path, target) -> plasma.storeAndOverride(new Link(path, target.title()), "path"));
	}

	@FromDna
	record Settings(Map<String, Target> pages, Target notFound) {
	}

	record Target(String template, String title, @DefaultValue("200") int status) {
	}

}
