package dev.organic.dna.internal;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.core.NestedExceptionUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.MalformedPatternException;
import dev.organic.chemical.internal.Notation;
import dev.organic.chemical.internal.Outline;
import dev.organic.chemical.internal.PatternParser;
import dev.organic.dna.Dna;

/** A branch of DNA that also knows its path, and where each value was written. */
public final class DnaTree implements Dna {

	private final String path;

	private final Node.Branch branch;

	private final @Nullable UnaryOperator<String> placeholders;

	DnaTree(String path, Node.Branch branch, @Nullable UnaryOperator<String> placeholders) {
		this.path = path;
		this.branch = branch;
		this.placeholders = placeholders;
	}

	public static DnaTree of(Map<?, ?> values) {
		return of("", values);
	}

	public static DnaTree of(String path, Map<?, ?> values) {
		return new DnaTree(path, (Node.Branch) nodeOf(values, 0), null);
	}

	static Node nodeOf(@Nullable Object value, int depth) {
		if (depth > Node.MAX_DEPTH) {
			throw tooDeep("given as a map");
		}
		if (value instanceof Map<?, ?> map) {
			Map<String, Node> children = new LinkedHashMap<>();
			map.forEach((key, child) -> children.put(String.valueOf(key), nodeOf(child, depth + 1)));
			return new Node.Branch(children, null);
		}
		if (value instanceof Collection<?> items) {
			return new Node.Items(items.stream().map((item) -> nodeOf(item, depth + 1)).toList(), null);
		}
		return Node.Leaf.of(value, null);
	}

	static WiringException tooDeep(String what) {
		return new WiringException("DNA " + what + " is nested deeper than the limit of " + Node.MAX_DEPTH + " levels.",
				"Flatten it.");
	}

	/** The fault of a placeholder that has no value. */
	public static WiringException unresolved(String owner, IllegalArgumentException cause) {
		return new WiringException(owner + " has a placeholder with no value: " + cause.getMessage() + ".",
				"Set that property, or give a default as in ${name:default}.", cause);
	}

	public String path() {
		return path;
	}

	public Node.Branch node() {
		return branch;
	}

	/** Returns the node at a path below this branch. */
	public @Nullable Node node(String relative) {
		Node at = branch.children().get(relative);
		if (at == null) {
			at = branch;
			for (Segment segment : Segment.parse(relative)) {
				at = (at != null) ? at.child(segment.key()) : null;
			}
		}
		if (at instanceof Node.Unresolved unresolved) {
			throw unresolved.fault();
		}
		return at;
	}

	/**
	 * Returns the path of a branch below this one as DNA spells it, or null if there is
	 * none.
	 */
	public @Nullable String spell(String relative) {
		Node at = branch;
		String spelled = "";
		for (Segment segment : Segment.parse(relative)) {
			String key = (at instanceof Node.Branch map) ? Names.find(segment.key(), map.children().keySet()) : null;
			if (at == null || key == null) {
				return null;
			}
			at = at.child(key);
			spelled = Segment.join(spelled, key);
		}
		return (at instanceof Node.Branch && !spelled.isEmpty()) ? spelled : null;
	}

	/** Refuses any other key, so that a misspelt one is not silently ignored. */
	public void allowOnly(String... keys) {
		List<String> known = List.of(keys);
		for (String key : branch.children().keySet()) {
			if (Names.find(key, known) == null) {
				throw new WiringException(Notation.oneLine(describe(key)) + " is unknown.",
						Names.suggestion(Outline.shorten(key, 100), known) + "The keys here are "
								+ String.join(", ", known) + ".");
			}
		}
	}

	/** Names a key in a message, with its file and line. */
	public String describe(String relative) {
		return "DNA key " + pathOf(relative) + Objects.requireNonNullElse(node(relative), branch).where();
	}

	private String pathOf(String relative) {
		return (path.isEmpty() || relative.startsWith("[")) ? path + relative : path + "." + relative;
	}

	@Override
	public @Nullable Object get(String relative) {
		Node node = node(relative);
		return (node != null) ? node.plain() : null;
	}

	@Override
	public <T> @Nullable T get(String relative, Class<T> type) {
		Node node = node(relative);
		Object plain = (node != null) ? node.plain() : null;
		if (node == null || plain == null || type.isInstance(plain)) {
			return type.cast(plain);
		}
		if (type == Dna.class) {
			return type.cast(branch(relative));
		}
		if (type == ChemicalPattern.class) {
			return type.cast(pattern(node, describe(relative)));
		}
		try {
			return DnaBinding.bind(node, pathOf(relative), type, DnaBinding.Context.PLAIN);
		}
		catch (BindException ex) {
			throw new WiringException(
					describe(relative) + " cannot be read as " + type.getSimpleName() + ": "
							+ NestedExceptionUtils.getMostSpecificCause(ex).getMessage() + ".",
					"Correct the value.", ex);
		}
	}

	/** Reads a key that holds one pattern or a list of them. */
	public List<ChemicalPattern> patterns(String relative, String owner) {
		Node node = node(relative);
		List<Node> nodes = (node instanceof Node.Items list) ? list.items()
				: (node != null) ? List.of(node) : List.of();
		return nodes.stream().map((item) -> pattern(item, owner)).toList();
	}

	private ChemicalPattern pattern(Node node, String owner) {
		try {
			if (node instanceof Node.Branch fields) {
				return ChemicalPattern.of(fields.plain());
			}
			if (node instanceof Node.Leaf leaf) {
				// A placeholder inside a pattern stays one value. One that is the whole
				// value may supply the whole pattern.
				boolean inside = leaf.written().stripLeading().startsWith("{");
				return ChemicalPattern
					.of(PatternParser.parse(inside ? leaf.written() : leaf.text(), inside ? placeholders : null));
			}
			throw (node instanceof Node.Unresolved unresolved) ? unresolved.fault() : new WiringException(
					owner + " has a list where a pattern belongs.", "Write a type, or a map of fields.");
		}
		catch (MalformedPatternException ex) {
			throw new WiringException(owner + " has the pattern " + ex.detail(), "Correct the pattern.", ex);
		}
	}

	@Override
	public DnaTree branch(String relative) {
		Node node = node(relative);
		if (node == null || (node instanceof Node.Leaf leaf && leaf.text().isEmpty())) {
			return new DnaTree(pathOf(relative), new Node.Branch(Map.of(), (node != null) ? node.origin() : null),
					placeholders);
		}
		if (node instanceof Node.Branch found) {
			return new DnaTree(pathOf(relative), found, placeholders);
		}
		throw new WiringException(describe(relative) + " holds " + ((node instanceof Node.Items) ? "a list" : "a value")
				+ " where a map belongs.", "Put keys under it, or write {} for none.");
	}

	@Override
	public Map<String, @Nullable Object> asMap() {
		return branch.plain();
	}

	/**
	 * Refuses a placeholder with no value, except in a branch that says
	 * {@code enabled: false}.
	 */
	public DnaTree requireResolved() {
		requireResolved(branch);
		return this;
	}

	private static void requireResolved(Node node) {
		if (node instanceof Node.Unresolved unresolved) {
			throw unresolved.fault();
		}
		if (node instanceof Node.Items list) {
			list.items().forEach(DnaTree::requireResolved);
		}
		else if (node instanceof Node.Branch map
				&& !(map.child("enabled") instanceof Node.Leaf enabled && enabled.text().matches("(?i)false|no|off"))) {
			map.children().values().forEach(DnaTree::requireResolved);
		}
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof DnaTree that && asMap().equals(that.asMap());
	}

	@Override
	public int hashCode() {
		return asMap().hashCode();
	}

	/** Shows keys only: values may be secrets. */
	@Override
	public String toString() {
		return "Dna " + (path.isEmpty() ? "" : path + " ") + branch.children().keySet();
	}

}
