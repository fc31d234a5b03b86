package dev.organic.web.internal;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.util.pattern.PathPattern;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.reaction.internal.WiringStep;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;
import dev.organic.web.Routes;

/** The routes of all membranes. */
public final class RouteTable implements Routes, RouteCatalog, WiringStep {

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final RouteMappings mappings;

	private final Placements placements;

	private final Supplier<String> contextPath;

	private final String servletPath;

	private volatile List<MountedRoute> routes = List.of();

	private boolean wired;

	private int mounted;

	public RouteTable(RouteMappings mappings, Placements placements, Supplier<String> contextPath, String servletPath) {
		this.mappings = mappings;
		this.placements = placements;
		this.contextPath = contextPath;
		this.servletPath = StringUtils.trimTrailingCharacter(servletPath, '/');
	}

	/** Adds a membrane's routes, and returns what removes them. */
	public synchronized Runnable mount(List<MountedRoute> added) {
		List<MountedRoute> next = new ArrayList<>(routes);
		Map<Object, MountedRoute> taken = new HashMap<>();
		next.addAll(added);
		for (MountedRoute route : next) {
			refuse(taken.put(route.name(), route), route, " has the same name as ", "Rename one.");
			route.methods()
				.forEach((method) -> refuse(
						taken.put(List.of(method, PathTemplates.shape(route.pattern().getPatternString())), route),
						route, " takes the same requests as ", "Give them different paths or methods."));
		}
		if (wired) {
			mappings.check(added);
			added.forEach((route) -> mappings.add(route, mounted++));
		}
		next.sort(Comparator.comparing(MountedRoute::pattern, PathPattern.SPECIFICITY_COMPARATOR));
		routes = List.copyOf(next);
		added.forEach(RouteTable::declare);
		return () -> unmount(added);
	}

	private static void refuse(@Nullable MountedRoute other, MountedRoute route, String fault, String action) {
		if (other != null) {
			throw new WiringException(route.where() + fault + StringUtils.uncapitalize(other.where()) + ".", action);
		}
	}

	private static void declare(MountedRoute route) {
		Participant participant = route.participant().arrive();
		route.levels()
			.stream()
			.flatMap((level) -> Stream.of(level.enter(), level.exit(), level.loaders().values()))
			.flatMap(Collection::stream)
			.forEach(participant::declare);
		if (route.action() instanceof MountedRoute.Emit emit) {
			participant.declare(emit.type());
		}
	}

	private synchronized void unmount(List<MountedRoute> removed) {
		routes = routes.stream().filter((route) -> !removed.contains(route)).toList();
		removed.forEach((route) -> route.participant().leave());
		if (wired) {
			mappings.remove(removed);
		}
	}

	@Override
	public synchronized void wire() {
		wired = true;
		if (!routes.isEmpty()) {
			mappings.check(routes);
			routes.forEach((route) -> mappings.add(route, mounted++));
		}
	}

	@Override
	public void check() {
		for (MountedRoute route : routes) {
			for (String guard : route.guards()) {
				if (!route.emitter().isNamed(guard, true)) {
					WiringException fault = unguarded(route, guard);
					// An organelle that is built later may bring the reaction.
					if (placements.onDemand().isEmpty()) {
						throw fault;
					}
					logger.warn(fault.getMessage() + " Until then the route answers 500.");
				}
			}
		}
	}

	static WiringException unguarded(MountedRoute route, String guard) {
		return new WiringException(route.where() + " has the guard '" + guard + "', and nothing reacts to it.",
				"Add an INLINE reaction whose pattern names that type, or correct the name.");
	}

	List<MountedRoute> routes() {
		return routes;
	}

	String servletPath() {
		return servletPath;
	}

	@Override
	public List<Route> list() {
		return routes.stream().map(RouteTable::view).toList();
	}

	private static Route view(MountedRoute route) {
		return new Route(route.name(), route.pattern().getPatternString(), route.methodNames());
	}

	@Override
	public Optional<Route> find(String nameOrPath) {
		return routes.stream()
			.filter((route) -> route.name().equals(nameOrPath)
					|| route.pattern().getPatternString().equals(PathTemplates.withBraces(nameOrPath)))
			.findFirst()
			.or(() -> routes.stream()
				.filter((route) -> nameOrPath.startsWith("/")
						&& route.pattern().matches(PathContainer.parsePath(nameOrPath)))
				.findFirst())
			.map(RouteTable::view);
	}

	@Override
	public String url(String name, Map<String, ?> params, Map<String, ?> query) {
		return contextPath.get() + servletPath + forward(name, params, query).url();
	}

	@Override
	public Forward forward(String name, Map<String, ?> params, Map<String, ?> query) {
		MountedRoute route = routes.stream()
			.filter((each) -> each.name().equals(name))
			.findFirst()
			.orElseThrow(() -> new IllegalArgumentException("There is no route named '" + Notation.oneLine(name) + "'. "
					+ RelaxedNames.suggestion(name, routes.stream().map(MountedRoute::name).toList())
					+ "Name a route that has an action."));
		return new Forward(RouteUrls.to(route, params, query));
	}

	@Override
	public List<Entry> entries() {
		return routes.stream()
			.map((route) -> new Entry(route.name(), route.levels().get(0).name(), route.pattern().getPatternString(),
					route.methodNames(), (route.action() instanceof MountedRoute.Emit emit) ? emit.type() : null,
					route.guards(),
					route.levels()
						.stream()
						.flatMap((level) -> level.loaders().keySet().stream())
						.collect(Collectors.toSet()),
					route.status().value()))
			.toList();
	}

}
