package dev.organic.dna.internal;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.core.NestedExceptionUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.MalformedPatternException;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.chemical.internal.pattern.PatternParser;
import dev.organic.dna.Dna;

/** A branch of DNA that also knows its path, and where each value was written. */
public final class DnaTree implements Dna {

	private final String path;

	private final DnaNode.Branch branch;

	private final @Nullable UnaryOperator<String> placeholders;

	private final Supplier<DnaBinding.Context> binding;

	private final DnaPatterns read;

	DnaTree(String path, DnaNode.Branch branch, @Nullable UnaryOperator<String> placeholders,
			Supplier<DnaBinding.Context> binding, DnaPatterns read) {
		this.read = read;
		this.binding = binding;
		this.path = path;
		this.branch = branch;
		this.placeholders = placeholders;
	}

	public static DnaTree of(Map<?, ?> values) {
		return of("", values);
	}

	public static DnaTree of(String path, Map<?, ?> values) {
		return new DnaTree(path, (DnaNode.Branch) nodeOf(values, 0), null, () -> DnaBinding.Context.PLAIN,
				new DnaPatterns());
	}

	/** Returns another branch of the same application. */
	DnaTree other(String otherPath, DnaNode.Branch node) {
		return new DnaTree(otherPath, node, placeholders, binding, read);
	}

	DnaBinding.Context binding() {
		return binding.get();
	}

	/** The patterns that have been read from the whole tree. */
	public DnaPatterns patternsRead() {
		return read;
	}

	static DnaNode nodeOf(@Nullable Object value, int depth) {
		if (depth > DnaNode.MAX_DEPTH) {
			throw tooDeep("given as a map");
		}
		if (value instanceof Map<?, ?> map) {
			Map<String, DnaNode> children = new LinkedHashMap<>();
			map.forEach((key, child) -> children.put(String.valueOf(key), nodeOf(child, depth + 1)));
			return new DnaNode.Branch(children, null);
		}
		if (value instanceof Collection<?> items) {
			return new DnaNode.Items(items.stream().map((item) -> nodeOf(item, depth + 1)).toList(), null);
		}
		return DnaNode.Leaf.of(value, null);
	}

	static WiringException tooDeep(String what) {
		return new WiringException(
				"DNA " + what + " is nested deeper than the limit of " + DnaNode.MAX_DEPTH + " levels.", "Flatten it.");
	}

	/** The fault of a placeholder that has no value. */
	public static WiringException unresolved(String owner, IllegalArgumentException cause) {
		return new WiringException(owner + " has a placeholder with no value: " + cause.getMessage() + ".",
				"Set that property, or give a default as in ${name:default}.", cause);
	}

	public String path() {
		return path;
	}

	public DnaNode.Branch node() {
		return branch;
	}

	/** Returns the node at a path below this branch. */
	public @Nullable DnaNode node(String relative) {
		DnaNode at = branch.children().get(relative);
		if (at == null) {
			at = branch;
			for (NameSegment segment : NameSegment.parse(relative)) {
				at = (at != null) ? at.child(segment.key()) : null;
			}
		}
		if (at instanceof DnaNode.Unresolved unresolved) {
			throw unresolved.fault();
		}
		return at;
	}

	/**
	 * Returns the path of a branch below this one as DNA spells it, or null if there is
	 * none.
	 */
	public @Nullable String spell(String relative) {
		DnaNode at = branch;
		String spelled = "";
		for (NameSegment segment : NameSegment.parse(relative)) {
			String key = (at instanceof DnaNode.Branch map) ? RelaxedNames.find(segment.key(), map.children().keySet())
					: null;
			if (at == null || key == null) {
				return null;
			}
			at = at.child(key);
			spelled = NameSegment.join(spelled, key);
		}
		return (at instanceof DnaNode.Branch && !spelled.isEmpty()) ? spelled : null;
	}

	/** Refuses any other key, so that a misspelt one is not silently ignored. */
	public void allowOnly(String... keys) {
		List<String> known = List.of(keys);
		for (String key : branch.children().keySet()) {
			if (RelaxedNames.find(key, known) == null) {
				throw new WiringException(Notation.oneLine(describe(key)) + " is unknown.",
						RelaxedNames.suggestion(Outline.shorten(key, 100), known) + "The keys here are "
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
		DnaNode node = node(relative);
		return (node != null) ? node.plain() : null;
	}

	@Override
	public <T> @Nullable T get(String relative, Class<T> type) {
		DnaNode node = node(relative);
		Object plain = (node instanceof DnaNode.Leaf leaf) ? leaf.forBinder() : (node != null) ? node.plain() : null;
		if (node == null || plain == null || type.isInstance(plain)) {
			return type.cast(plain);
		}
		if (type == Dna.class) {
			return type.cast(branch(relative));
		}
		if (type == ChemicalPattern.class) {
			return type.cast(read.read(describe(relative), pattern(node, describe(relative))));
		}
		try {
			return DnaBinding.bind(node, pathOf(relative), type, binding(), read);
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
		DnaNode node = node(relative);
		List<DnaNode> nodes = (node instanceof DnaNode.Items list) ? list.items()
				: (node != null) ? List.of(node) : List.of();
		return nodes.stream().map((item) -> pattern(item, owner)).toList();
	}

	private ChemicalPattern pattern(DnaNode node, String owner) {
		try {
			if (node instanceof DnaNode.Branch fields) {
				return ChemicalPattern.of(fields.plain());
			}
			if (node instanceof DnaNode.Leaf leaf) {
				// A placeholder inside a pattern stays one value. One that is the whole
				// value may supply the whole pattern.
				boolean inside = leaf.written().stripLeading().startsWith("{");
				return ChemicalPattern
					.of(PatternParser.parse(inside ? leaf.written() : leaf.text(), inside ? placeholders : null));
			}
			throw (node instanceof DnaNode.Unresolved unresolved) ? unresolved.fault() : new WiringException(
					owner + " has a list where a pattern belongs.", "Write a type, or a map of fields.");
		}
		catch (MalformedPatternException ex) {
			throw new WiringException(owner + " has the pattern " + ex.detail(), "Correct the pattern.", ex);
		}
	}

	@Override
	public DnaTree branch(String relative) {
		DnaNode node = node(relative);
		if (node == null || (node instanceof DnaNode.Leaf leaf && leaf.text().isEmpty())) {
			return other(pathOf(relative), new DnaNode.Branch(Map.of(), (node != null) ? node.origin() : null));
		}
		if (node instanceof DnaNode.Branch found) {
			return other(pathOf(relative), found);
		}
		throw new WiringException(describe(relative) + " holds "
				+ ((node instanceof DnaNode.Items) ? "a list" : "a value") + " where a map belongs.",
				"Put keys under it, or write {} for none.");
	}

	@Override
	public Map<String, @Nullable Object> asMap() {
		return branch.plain();
	}

	/**
	 * Refuses a placeholder with no value, except in a branch that says
	 * {@code enabled: false}.
	 * @param unused tells further entries of organelles that need no values
	 */
	public void requireResolved(Predicate<Placement> unused) {
		branch.children().forEach((key, node) -> {
			if (!Placements.BRANCHES.contains(key) || !(node instanceof DnaNode.Branch)) {
				requireResolved(node);
				return;
			}
			for (Placement entry : Placement.in(this, key)) {
				try {
					requireResolved(entry.dna().node());
				}
				catch (WiringException ex) {
					if (!unused.test(entry)) {
						throw ex;
					}
				}
			}
		});
	}

	private static void requireResolved(DnaNode node) {
		if (node instanceof DnaNode.Unresolved unresolved) {
			throw unresolved.fault();
		}
		if (node instanceof DnaNode.Items list) {
			list.items().forEach(DnaTree::requireResolved);
		}
		else if (node instanceof DnaNode.Branch map && !(map.child("enabled") instanceof DnaNode.Leaf enabled
				&& enabled.text().matches("(?i)false|no|off"))) {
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
