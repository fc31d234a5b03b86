package dev.organic.apidoc.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

import dev.organic.apidoc.ApiDocs;
import dev.organic.web.internal.PathTemplates;
import dev.organic.web.internal.RouteCatalog;

/**
 * What {@link ApiDocs} knows, kept where the OpenAPI document can find it. Nothing here
 * needs springdoc.
 */
public final class ApiNotes {

	private final Samples samples = new Samples();

	private final List<MarkdownSection> sections = new CopyOnWriteArrayList<>();

	private final RouteCatalog routes;

	private final ObjectProvider<RequestMappingHandlerMapping> controllers;

	public ApiNotes(RouteCatalog routes, ObjectProvider<RequestMappingHandlerMapping> controllers) {
		this.routes = routes;
		this.controllers = controllers;
	}

	/** Spells a path without its variables' names. */
	static String shape(String path) {
		return PathTemplates.replace(PathTemplates.withBraces(path), (variable) -> "{}", UnaryOperator.identity());
	}

	public Samples samples() {
		return samples;
	}

	public void describe(List<MarkdownSection> more) {
		sections.addAll(more);
	}

	List<String> descriptions(String method, String path) {
		return sections.stream().filter((section) -> section.fits(method, path)).map(MarkdownSection::text).toList();
	}

	public List<MarkdownSection> unfit(List<MarkdownSection> candidates) {
		List<Map.Entry<String, String>> served = new ArrayList<>();
		routes.entries()
			.forEach((route) -> route.methods().forEach((method) -> served.add(Map.entry(method, route.path()))));
		controllers.stream().flatMap((mapping) -> mapping.getHandlerMethods().keySet().stream()).forEach((info) -> {
			List<String> methods = info.getMethodsCondition().getMethods().stream().map(Enum::name).toList();
			info.getPatternValues()
				.forEach((path) -> (methods.isEmpty() ? List.of("ALL") : methods)
					.forEach((method) -> served.add(Map.entry(method, path))));
		});
		return candidates.stream()
			.filter((section) -> served.stream().noneMatch((each) -> section.fits(each.getKey(), each.getValue())))
			.toList();
	}

}
