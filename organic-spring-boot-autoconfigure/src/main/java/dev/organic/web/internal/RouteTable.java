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

import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.util.pattern.PathPattern;

import dev.organic.cell.internal.Paths;
import dev.organic.cell.internal.RouteCatalog;
import dev.organic.chemical.internal.Notation;
import dev.organic.dna.internal.Names;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.Actor;
import dev.organic.reaction.internal.WiringStep;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;
import dev.organic.web.Routes;

/** The routes of all membranes. A request reads the list without a lock. */
public final class RouteTable implements Routes, RouteCatalog, WiringStep {

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final Controllers controllers;

	private final Placements placements;

	private final Supplier<String> contextPath;

	private final String servletPath;

	private volatile List<Target> targets = List.of();

	private volatile boolean wired;

	public RouteTable(Controllers controllers, Placements placements, Supplier<String> contextPath,
			String servletPath) {
		this.controllers = controllers;
		this.placements = placements;
		this.contextPath = contextPath;
		this.servletPath = StringUtils.trimTrailingCharacter(servletPath, '/');
	}

	/** Adds a membrane's routes, and returns what removes them. */
	public synchronized Runnable mount(List<Target> added) {
		List<Target> next = new ArrayList<>(targets);
		Map<Object, Target> taken = new HashMap<>();
		next.addAll(added);
		for (Target target : next) {
			refuse(taken.put(target.name(), target), target, " has the same name as ", "Rename one.");
			target.methods()
				.forEach((method) -> refuse(
						taken.put(List.of(method, Paths.shape(target.pattern().getPatternString())), target), target,
						" takes the same requests as ", "Give them different paths or methods."));
		}
		if (wired) {
			added.forEach(this::checkControllers);
		}
		next.sort(Comparator.comparing(Target::pattern, PathPattern.SPECIFICITY_COMPARATOR)
			.thenComparing((target) -> !target.methods().contains(HttpMethod.HEAD)));
		targets = List.copyOf(next);
		added.forEach(RouteTable::declare);
		return () -> unmount(added);
	}

	private static void refuse(@Nullable Target other, Target target, String fault, String action) {
		if (other != null) {
			throw new WiringException(target.where() + fault + StringUtils.uncapitalize(other.where()) + ".", action);
		}
	}

	private static void declare(Target target) {
		Actor actor = target.core().actor().arrive();
		target.levels()
			.stream()
			.flatMap((level) -> Stream.of(level.enter(), level.exit(), level.loaders().values()))
			.flatMap(Collection::stream)
			.forEach(actor::declare);
		if (target.action() instanceof Target.Emit emit) {
			actor.declare(emit.type());
		}
	}

	private synchronized void unmount(List<Target> removed) {
		targets = targets.stream().filter((target) -> !removed.contains(target)).toList();
		removed.forEach((target) -> target.core().actor().leave());
	}

	@Override
	public void wire() {
		wired = true;
	}

	@Override
	public void check() {
		targets.forEach(this::checkControllers);
		for (Target target : targets) {
			for (String guard : target.guards()) {
				if (!target.core().isNamed(guard, true)) {
					WiringException fault = unguarded(target, guard);
					// An organelle that is built later may bring the reaction.
					if (placements.onDemand().isEmpty()) {
						throw fault;
					}
					logger.warn(fault.getMessage() + " Until then the route answers 500.");
				}
			}
		}
	}

	static WiringException unguarded(Target target, String guard) {
		return new WiringException(target.where() + " has the guard '" + guard + "', and nothing reacts to it.",
				"Add an INLINE reaction whose pattern names that type, or correct the name.");
	}

	private void checkControllers(Target target) {
		String rival = controllers.withShapeOf(target);
		if (rival != null) {
			throw new WiringException(
					target.where() + " takes the same requests as the controller method " + rival + ".",
					"Give them different paths or methods.");
		}
	}

	List<Target> targets() {
		return targets;
	}

	Controllers controllers() {
		return controllers;
	}

	String servletPath() {
		return servletPath;
	}

	@Override
	public List<Route> list() {
		return targets.stream().map(RouteTable::view).toList();
	}

	private static Route view(Target target) {
		return new Route(target.name(), target.pattern().getPatternString(), target.methodNames());
	}

	@Override
	public Optional<Route> find(String nameOrPath) {
		return targets.stream()
			.filter((target) -> target.name().equals(nameOrPath)
					|| target.pattern().getPatternString().equals(Paths.withBraces(nameOrPath)))
			.findFirst()
			.or(() -> targets.stream()
				.filter((target) -> nameOrPath.startsWith("/")
						&& target.pattern().matches(PathContainer.parsePath(nameOrPath)))
				.findFirst())
			.map(RouteTable::view);
	}

	@Override
	public String url(String name, Map<String, ?> params, Map<String, ?> query) {
		return contextPath.get() + servletPath + forward(name, params, query).url();
	}

	@Override
	public Forward forward(String name, Map<String, ?> params, Map<String, ?> query) {
		Target target = targets.stream()
			.filter((each) -> each.name().equals(name))
			.findFirst()
			.orElseThrow(() -> new IllegalArgumentException("There is no route named '" + Notation.oneLine(name) + "'. "
					+ Names.suggestion(name, targets.stream().map(Target::name).toList())
					+ "Name a route that has an action."));
		return new Forward(Links.to(target, params, query));
	}

	@Override
	public List<Entry> entries() {
		return targets.stream()
			.map((target) -> new Entry(target.name(), target.levels().get(0).name(),
					target.pattern().getPatternString(), target.methodNames(),
					(target.action() instanceof Target.Emit emit) ? emit.type() : null, target.guards(),
					target.levels()
						.stream()
						.flatMap((level) -> level.loaders().keySet().stream())
						.collect(Collectors.toSet()),
					target.status().value()))
			.toList();
	}

}
