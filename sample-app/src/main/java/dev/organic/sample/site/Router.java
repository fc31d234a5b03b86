package dev.organic.sample.site;

import java.util.Map;

import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.organic.cell.Organelle;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/** Decides which page a path shows. */
@Organelle(emits = "page")
class Router {

	private final Plasma plasma;

	private final Settings settings;

	Router(Plasma plasma, Settings settings) {
		this.plasma = plasma;
		this.settings = settings;
	}

	@Reaction
	Html route(Request request) {
		Target target = settings.pages().getOrDefault(request.path(), settings.notFound());
		Page page = new Page(target.template(), target.title(), request.path(), target.status());
		return plasma.emitOnce(page, Html.class).orElseThrow();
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
