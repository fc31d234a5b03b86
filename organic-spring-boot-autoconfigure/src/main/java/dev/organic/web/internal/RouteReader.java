package dev.organic.web.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.util.StringUtils;
import org.springframework.util.unit.DataSize;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import org.springframework.web.util.pattern.PatternParseException;

import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.web.UrlModifier;

/**
 * Reads a membrane's DNA into its routes, and refuses every mistake that can be seen
 * there.
 */
public final class RouteReader {

	private static final List<HttpMethod> USUAL = List.of(HttpMethod.GET, HttpMethod.POST, HttpMethod.PUT,
			HttpMethod.PATCH, HttpMethod.DELETE);

	private static final List<String> ACTIONS = List.of("emit", "redirect", "rewrite");

	private final List<MountedRoute> routes = new ArrayList<>();

	private final Map<String, String> loaders = new LinkedHashMap<>();

	private final Set<String> usedLoaders = new HashSet<>();

	private final PlasmaParts plasma;

	private final long maxBodySize;

	private RouteReader(DnaTree dna, PlasmaParts plasma) {
		this.plasma = plasma;
		this.maxBodySize = Objects.requireNonNullElse(dna.get("max-body-size", DataSize.class), DataSize.ofMegabytes(2))
			.toBytes();
		if (maxBodySize <= 0 || maxBodySize > DataSize.ofGigabytes(1).toBytes()) {
			throw new WiringException(dna.describe("max-body-size") + " is out of range.",
					"Give a size from 1B to 1GB.");
		}
		DnaTree params = dna.branch("params");
		params.asMap().keySet().forEach((name) -> loaders.put(name, type(params, name, params.get(name))));
	}

	public static List<MountedRoute> read(DnaTree dna, PlasmaParts plasma) {
		dna.allowOnly("source", "enabled", "enter", "exit", "states", "params", "routes", "max-body-size");
		RouteReader reader = new RouteReader(dna, plasma);
		reader.children(dna, "", List.of(reader.level(plasma.participant().name(), dna, "", "")));
		for (String name : reader.loaders.keySet()) {
			if (!reader.usedLoaders.contains(name)) {
				throw new WiringException(dna.branch("params").describe(name) + " loads a param that no path has.",
						"Name it as the path does.");
			}
		}
		return reader.routes;
	}

	private void children(DnaTree parent, String parentPath, List<RouteLevel> above) {
		for (Placement entry : Placement.in(parent, "routes")) {
			if (entry.isEnabled()) {
				route(entry.key(), entry.dna(), parentPath, above);
			}
			else {
				// Its loaders are no mistake, though nothing uses them now.
				usedLoaders.addAll(loaders.keySet());
			}
		}
	}

	private void route(String name, DnaTree dna, String parentPath, List<RouteLevel> above) {
		dna.allowOnly("path", "method", "enter", "exit", "states", "emit", "redirect", "rewrite", "status", "routes",
				"enabled");
		String where = "Route " + name + dna.node().where();
		String own = PathTemplates.withBraces(Objects.requireNonNullElse(dna.get("path", String.class), ""));
		if (!own.isEmpty() && !own.startsWith("/")) {
			throw new WiringException(dna.describe("path") + " does not begin with a slash.", "Write /" + own + ".");
		}
		String path = own.isEmpty() ? parentPath : StringUtils.trimTrailingCharacter(parentPath, '/') + own;
		List<RouteLevel> levels = Stream.concat(above.stream(), Stream.of(level(name, dna, own, path))).toList();
		List<String> actions = ACTIONS.stream().filter((key) -> dna.node(key) != null).toList();
		if (actions.size() > 1 || (actions.isEmpty()
				&& (dna.node("routes") == null || dna.node("method") != null || dna.node("status") != null))) {
			throw new WiringException(where + " has " + actions.size() + " actions.",
					"Give it one of emit, redirect and rewrite. A route that only groups others has no method or status.");
		}
		if (!actions.isEmpty()) {
			MountedRoute.Action action = action(dna, actions.get(0));
			PlasmaParts view = PlasmaParts
				.of(plasma.viewFor(plasma.monitor().participants().named(Participant.Kind.ROUTE, name)));
			routes.add(new MountedRoute(name, where, pattern(path, dna), methods(dna), levels, action,
					status(dna, action), maxBodySize, view.participant(), view.selectiveEmitter("Routes")));
		}
		children(dna, path, levels);
	}

	private RouteLevel level(String name, DnaTree dna, String ownPath, String wholePath) {
		List<String> variables = PathTemplates.variables(ownPath);
		Map<String, String> own = new LinkedHashMap<>();
		for (String variable : variables) {
			String key = RelaxedNames.find(variable, loaders.keySet());
			if (key != null) {
				own.put(variable, loaders.get(key));
				usedLoaders.add(key);
			}
		}
		String shape = PathTemplates.replace(wholePath, (variable) -> variable.isRest() ? "**" : "*",
				UnaryOperator.identity());
		return new RouteLevel(name, types(dna, "enter"), types(dna, "exit"), dna.branch("states").asMap(),
				shape.contains("**") ? Integer.MAX_VALUE : StringUtils.countOccurrencesOf(shape, "/"), own);
	}

	private static List<?> listed(DnaTree dna, String key) {
		Object written = dna.get(key);
		return (written instanceof List<?> list) ? list : (written instanceof String text)
				? List.of(StringUtils.tokenizeToStringArray(text, ",")) : Stream.ofNullable(written).toList();
	}

	private static List<String> types(DnaTree dna, String key) {
		if (dna.node(key) instanceof DnaNode.Leaf leaf && leaf.text().isBlank()) {
			throw new WiringException(dna.describe(key) + " is blank.",
					"Name a chemical's type, or write [] for none.");
		}
		return listed(dna, key).stream().map((item) -> type(dna, key, item)).toList();
	}

	private static String type(DnaTree dna, String key, @Nullable Object written) {
		if (written instanceof String type && !type.isBlank() && !type.strip().startsWith("{")) {
			return type.strip();
		}
		throw new WiringException(dna.describe(key) + " must name a chemical's type.",
				"Write a word such as order.show. Fixed values go under states.");
	}

	private static PathPattern pattern(String path, DnaTree dna) {
		try {
			return PathPatternParser.defaultInstance.parse(path.isEmpty() ? "/" : path);
		}
		catch (PatternParseException ex) {
			throw new WiringException(
					dna.describe("path") + " makes the path " + path + ", which is wrong: " + ex.getMessage() + ".",
					"Correct it.", ex);
		}
	}

	private static Set<HttpMethod> methods(DnaTree dna) {
		Set<HttpMethod> methods = new LinkedHashSet<>();
		for (Object written : listed(dna, "method")) {
			HttpMethod method = HttpMethod.valueOf(String.valueOf(written).strip().toUpperCase(Locale.ROOT));
			if (!List.of(HttpMethod.values()).contains(method)) {
				throw new WiringException(dna.describe("method") + " has the unknown method " + method + ".",
						"Name any of " + USUAL + ", or leave the key out for all of them.");
			}
			methods.add(method);
		}
		return methods.isEmpty() ? new LinkedHashSet<>(USUAL) : methods;
	}

	private static MountedRoute.Action action(DnaTree dna, String key) {
		if (key.equals("emit")) {
			return new MountedRoute.Emit(type(dna, key, dna.get(key)));
		}
		UrlModifier rule = UrlModifier.of(Map.of());
		for (Object config : listed(dna, key)) {
			if (!(config instanceof Map<?, ?> map)) {
				throw new WiringException(dna.describe(key) + " must be a URL rule, or a list of them.",
						"Write it as in {pathname: {type: replace, value: /new}}.");
			}
			DnaTree keys = DnaTree.of(dna.path() + "." + key, map);
			if (key.equals("rewrite")) {
				keys.allowOnly("pathname", "searchParams");
			}
			try {
				rule = rule.andThen(UrlModifier.of(keys.asMap()));
			}
			catch (IllegalArgumentException ex) {
				throw new WiringException(dna.describe(key) + " is invalid.", String.valueOf(ex.getMessage()), ex);
			}
		}
		return key.equals("redirect") ? new MountedRoute.Redirect(rule) : new MountedRoute.Rewrite(rule);
	}

	private static HttpStatusCode status(DnaTree dna, MountedRoute.Action action) {
		boolean redirect = action instanceof MountedRoute.Redirect;
		Integer written = dna.get("status", Integer.class);
		int status = Objects.requireNonNullElse(written, redirect ? 302 : 200);
		if (redirect ? !Set.of(301, 302, 303, 307, 308).contains(status)
				: (status < 200 || status > 599 || (written != null && action instanceof MountedRoute.Rewrite))) {
			throw new WiringException(dna.describe("status") + " does not fit the route's action.",
					"A redirect takes 301, 302, 303, 307 or 308, an emit 200 to 599, and a rewrite none.");
		}
		return HttpStatusCode.valueOf(status);
	}

}
