package dev.organic.plasma;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.PatternScope;

/**
 * Finds the reactions for a chemical at a cost that does not grow with their number.
 * <p>
 * It is a tree. The first level picks by type, type prefix or class. Below it each
 * {@link IndexNode} holds the reactions whose patterns end there, and a
 * {@link FieldIndex} for each field that longer patterns go on to test. A chemical visits
 * only the nodes whose conditions it meets.
 * <p>
 * One writer at a time changes the tree, through volatile fields and concurrent maps;
 * readers take no lock. The first level is the same for all instances of a class, so it
 * is cached as a {@link Route}. The cache is a fixed array: it cannot grow with what
 * users emit.
 */
final class PatternIndex {

	private static final int ROUTES = 1024;

	private static final IndexNode EMPTY = new IndexNode(() -> {
	});

	private final ValueIndex types = new ValueIndex(this::firstLevelChanged);

	private final Map<Class<?>, IndexNode> classes = new ConcurrentHashMap<>();

	private final @Nullable Route[] routes = new Route[ROUTES];

	/** Replaced whenever a first-level node comes or goes, which outdates every route. */
	private volatile Object version = new Object();

	private volatile @Nullable PlainClasses plainClasses;

	List<IndexNode> add(Reactor reactor, List<Probe> probes) {
		List<IndexNode> nodes = new ArrayList<>(probes.size());
		for (Probe probe : probes) {
			IndexNode node = firstLevel(probe.scope());
			for (Probe.Equality equality : probe.equalities()) {
				node = node.values(equality.path()).equalTo(equality.key());
			}
			if (probe.span() instanceof Probe.Starts starts) {
				node = node.values(starts.path()).startingWith(starts.prefix());
			}
			else if (probe.span() instanceof Probe.Range range) {
				node = node.values(range.path()).between(range.low(), range.high());
			}
			if (node.add(reactor)) {
				nodes.add(node);
			}
		}
		return List.copyOf(nodes);
	}

	private IndexNode firstLevel(@Nullable Condition scope) {
		if (scope instanceof Condition.Equal type) {
			return types.equalTo(type.key());
		}
		if (scope instanceof Condition.Prefix prefix && !prefix.text().isEmpty()) {
			return types.startingWith(prefix.text());
		}
		Class<?> type = (scope instanceof Condition.InstanceOf instance) ? instance.type() : Object.class;
		IndexNode node = classes.get(type);
		if (node == null) {
			node = new IndexNode(() -> {
				classes.remove(type);
				firstLevelChanged();
			});
			classes.put(type, node);
			firstLevelChanged();
		}
		return node;
	}

	private void firstLevelChanged() {
		plainClasses = null;
		version = new Object();
	}

	@Nullable Reactor[] find(Object chemical) {
		Route route = route(chemical.getClass());
		IndexNode only = route.only();
		return (only != null && only.isLeaf()) ? only.reactors() : search(chemical, route);
	}

	boolean names(String type, boolean exactly) {
		if (exactly) {
			return types.has(type);
		}
		List<IndexNode> nodes = new ArrayList<>();
		types.visit(type, nodes::add);
		return !nodes.isEmpty();
	}

	/**
	 * Returns the one class among the patterns that has a type by its name alone, and so
	 * matches only its own instances.
	 */
	@Nullable Class<?> classOf(String type) {
		Object current = version;
		PlainClasses known = plainClasses;
		if (known == null || known.version() != current) {
			known = new PlainClasses(current,
					classes.keySet()
						.stream()
						.flatMap(PatternIndex::withPermitted)
						.distinct()
						.filter((each) -> !Modifier.isAbstract(each.getModifiers()) && each != Object.class
								&& !ClassShape.of(each).isNamed() && !Chemicals.isSchemaless(each))
						.collect(Collectors.groupingBy((each) -> ClassShape.of(each).type())));
			plainClasses = known;
		}
		List<Class<?>> named = known.byType().get(type);
		return (named != null && named.size() == 1) ? named.get(0) : null;
	}

	private static Stream<Class<?>> withPermitted(Class<?> type) {
		return Stream.concat(Stream.of(type), type.isSealed()
				? Arrays.stream(type.getPermittedSubclasses()).flatMap(PatternIndex::withPermitted) : Stream.empty());
	}

	/**
	 * Whether a pattern here names a type, a prefix of it, no type at all, or a class
	 * that has it.
	 */
	boolean mayTake(String type) {
		return names(type, false) || classes.keySet()
			.stream()
			.anyMatch((named) -> named == Object.class || PatternScope.typesOf(named).contains(type));
	}

	/** Apart from {@link #find}, which stays small enough to be inlined into an emit. */
	private @Nullable Reactor[] search(Object chemical, Route route) {
		Matches matches = new Matches(chemical);
		for (IndexNode node : route.nodes()) {
			matches.accept(node);
		}
		if (route.schemaless()) {
			types.visit(Chemicals.typeOf(chemical), matches);
		}
		return matches.inOrder();
	}

	private Route route(Class<?> type) {
		int slot = type.hashCode() & (ROUTES - 1);
		Route route = routes[slot];
		return (route != null && route.type() == type && route.version() == version) ? route : reroute(type, slot);
	}

	private Route reroute(Class<?> type, int firstSlot) {
		Object current = version;
		int slot = firstSlot;
		Route route = routes[slot];
		if (route == null || route.type() != type) {
			// Two classes that share a slot would evict each other on every emit, so each
			// has a second one.
			slot = (route == null || route.version() != current) ? slot : slot ^ 1;
			route = routes[slot];
		}
		if (route == null || route.type() != type || route.version() != current) {
			route = newRoute(type, current);
			routes[slot] = route;
		}
		return route;
	}

	private Route newRoute(Class<?> type, Object version) {
		List<IndexNode> nodes = new ArrayList<>();
		for (Class<?> supertype : supertypes(type, new HashSet<>(List.of(Object.class)))) {
			IndexNode node = classes.get(supertype);
			if (node != null) {
				nodes.add(node);
			}
		}
		boolean schemaless = Chemicals.isSchemaless(type);
		if (!schemaless) {
			types.visit(ClassShape.of(type).type(), nodes::add);
		}
		return new Route(type, version, schemaless, nodes.toArray(IndexNode[]::new),
				(schemaless || nodes.size() > 1) ? null : nodes.isEmpty() ? EMPTY : nodes.get(0));
	}

	private static Set<Class<?>> supertypes(@Nullable Class<?> type, Set<Class<?>> found) {
		if (type != null && found.add(type)) {
			supertypes(type.getSuperclass(), found);
			for (Class<?> implemented : type.getInterfaces()) {
				supertypes(implemented, found);
			}
			if (type.isArray()) {
				supertypes(type.getComponentType(), new HashSet<>())
					.forEach((element) -> found.add(element.arrayType()));
			}
		}
		return found;
	}

	/** Its fields are final, so the cache needs no synchronization. */
	@SuppressWarnings("ArrayRecordComponent")
	private record Route(Class<?> type, Object version, boolean schemaless, IndexNode[] nodes,
			@Nullable IndexNode only) {
	}

	private record PlainClasses(Object version, Map<String, List<Class<?>>> byType) {
	}

}
