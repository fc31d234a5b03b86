package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Ancestry;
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
 * is cached as a {@link Shortcut}. The cache is a fixed array: it cannot grow with what
 * users emit.
 */
public final class PatternIndex {

	private static final int SHORTCUTS = 1024;

	private static final IndexNode EMPTY = new IndexNode(() -> {
	});

	private final ValueIndex types = new ValueIndex(this::firstLevelChanged);

	private final Map<Class<?>, IndexNode> classes = new ConcurrentHashMap<>();

	private final @Nullable Shortcut[] shortcuts = new Shortcut[SHORTCUTS];

	/**
	 * Replaced whenever a first-level node comes or goes, which outdates every shortcut.
	 */
	private volatile Object version = new Object();

	private volatile @Nullable RestoredNodes restoredNodes;

	public List<IndexNode> add(IndexEntry entry, List<IndexProbe> probes) {
		List<IndexNode> nodes = new ArrayList<>(probes.size());
		for (IndexProbe probe : probes) {
			IndexNode node = firstLevel(probe.scope());
			for (IndexProbe.Equality equality : probe.equalities()) {
				node = node.values(equality.path().steps()).nodeFor(new Lookup.Same(equality.key()));
			}
			for (Lookup lookup : probe.lookups()) {
				node = node.values(lookup.steps()).nodeFor(lookup.key());
			}
			if (node.add(entry)) {
				nodes.add(node);
			}
		}
		return List.copyOf(nodes);
	}

	private IndexNode firstLevel(@Nullable Condition scope) {
		if (scope instanceof Condition.Equal type) {
			return types.nodeFor(new Lookup.Same(type.key()));
		}
		if (scope instanceof Condition.Prefix prefix && !prefix.text().isEmpty()) {
			return types.nodeFor(new Lookup.Text(prefix.text(), "", ""));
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
		restoredNodes = null;
		version = new Object();
	}

	public @Nullable IndexEntry[] find(Object chemical) {
		Shortcut shortcut = shortcut(chemical.getClass());
		IndexNode only = shortcut.only();
		return (only != null && only.isLeaf()) ? only.entries() : search(chemical, shortcut);
	}

	public boolean names(String type, boolean exactly) {
		if (exactly) {
			return types.get(new Lookup.Same(type)) != null;
		}
		List<IndexNode> nodes = new ArrayList<>();
		types.visit(type, nodes::add);
		return !nodes.isEmpty();
	}

	/** Whether a pattern here is this very class. */
	public boolean namesClass(Class<?> type) {
		return type != Object.class && classes.containsKey(type);
	}

	/** Returns the nodes of the classes that a restored chemical stands for. */
	private List<IndexNode> nodesOf(Ancestry ancestry) {
		Object current = version;
		RestoredNodes known = restoredNodes;
		if (known == null || known.version() != current || known.byAncestry().size() >= SHORTCUTS) {
			known = new RestoredNodes(current, new ConcurrentHashMap<>());
			restoredNodes = known;
		}
		List<IndexNode> nodes = known.byAncestry().get(ancestry);
		if (nodes == null) {
			nodes = ancestry.among(classes.keySet().stream().filter((type) -> type != Object.class).toList())
				.stream()
				.map(classes::get)
				.filter(Objects::nonNull)
				.toList();
			known.byAncestry().put(ancestry, nodes);
		}
		return nodes;
	}

	/** Whether a pattern here names a class that a restored chemical stands for. */
	public boolean namesClassOf(RestoredChemical chemical) {
		return !nodesOf(chemical.ancestry()).isEmpty();
	}

	/**
	 * Whether a pattern here names a type, a prefix of it, no type at all, or a class
	 * that has it.
	 */
	public boolean mayTake(String type) {
		return names(type, false) || classes.keySet()
			.stream()
			.anyMatch((named) -> named == Object.class || PatternScope.typesOf(named).contains(type));
	}

	/** Apart from {@link #find}, which stays small enough to be inlined into an emit. */
	private @Nullable IndexEntry[] search(Object chemical, Shortcut shortcut) {
		MatchCollector matches = new MatchCollector(chemical);
		for (IndexNode node : shortcut.nodes()) {
			matches.accept(node);
		}
		if (shortcut.schemaless()) {
			types.visit(Chemicals.typeOf(chemical), matches);
			if (chemical instanceof RestoredChemical restored) {
				nodesOf(restored.ancestry()).forEach(matches::accept);
			}
		}
		return matches.inOrder();
	}

	private Shortcut shortcut(Class<?> type) {
		int slot = type.hashCode() & (SHORTCUTS - 1);
		Shortcut shortcut = shortcuts[slot];
		return (shortcut != null && shortcut.type() == type && shortcut.version() == version) ? shortcut
				: renewShortcut(type, slot);
	}

	private Shortcut renewShortcut(Class<?> type, int firstSlot) {
		Object current = version;
		int slot = firstSlot;
		Shortcut shortcut = shortcuts[slot];
		if (shortcut == null || shortcut.type() != type) {
			// Two classes that share a slot would evict each other on every emit, so each
			// has a second one.
			slot = (shortcut == null || shortcut.version() != current) ? slot : slot ^ 1;
			shortcut = shortcuts[slot];
		}
		if (shortcut == null || shortcut.type() != type || shortcut.version() != current) {
			shortcut = newShortcut(type, current);
			shortcuts[slot] = shortcut;
		}
		return shortcut;
	}

	private Shortcut newShortcut(Class<?> type, Object version) {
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
		return new Shortcut(type, version, schemaless, nodes.toArray(IndexNode[]::new),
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
	private record Shortcut(Class<?> type, Object version, boolean schemaless, IndexNode[] nodes,
			@Nullable IndexNode only) {
	}

	private record RestoredNodes(Object version, Map<Ancestry, List<IndexNode>> byAncestry) {
	}

}
