package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import dev.organic.chemical.internal.field.Outline;

/** Replaces the placeholders and the references in a tree. */
final class ReferenceResolver {

	/** References can multiply a small file, so the limit is on what they expand to. */
	private static final int MAX_VALUES = 1_000_000;

	private final DnaNode.Branch root;

	private final UnaryOperator<String> placeholders;

	/**
	 * Each value's placeholders are resolved once, so that a reference to a random one
	 * agrees with it.
	 */
	private final IdentityHashMap<DnaNode, DnaNode> filled = new IdentityHashMap<>();

	private final List<Reference> following = new ArrayList<>();

	private int values;

	ReferenceResolver(DnaNode.Branch root, UnaryOperator<String> placeholders) {
		this.root = root;
		this.placeholders = placeholders;
	}

	DnaNode.Branch resolve() {
		return (DnaNode.Branch) resolve(root, "", 0);
	}

	private DnaNode resolve(DnaNode node, String path, int depth) {
		if (depth > DnaNode.MAX_DEPTH) {
			throw DnaTree.tooDeep(Outline.shorten(path, 60) + node.where());
		}
		if (++values > MAX_VALUES) {
			throw new WiringException(
					"DNA has more than the limit of " + MAX_VALUES + " values once its references are followed.",
					"Refer to smaller branches.");
		}
		if (node instanceof DnaNode.Branch branch) {
			Map<String, DnaNode> children = new LinkedHashMap<>();
			branch.children()
				.forEach((key, child) -> children.put(key, resolve(child, NameSegment.join(path, key), depth + 1)));
			return new DnaNode.Branch(children, branch.origin());
		}
		if (node instanceof DnaNode.Items list) {
			return new DnaNode.Items(IntStream.range(0, list.items().size())
				.mapToObj((i) -> resolve(list.items().get(i), path + "[" + i + "]", depth + 1))
				.toList(), list.origin());
		}
		return follow(node, path,
				(target, targetPath) -> (target instanceof DnaNode.Leaf || target instanceof DnaNode.Unresolved)
						? target : resolve(target, targetPath, depth));
	}

	/**
	 * Hands on what a node stands for: itself with its placeholders filled, or what it
	 * refers to.
	 */
	private DnaNode follow(DnaNode node, String path, BiFunction<DnaNode, String, DnaNode> then) {
		DnaNode value = (node instanceof DnaNode.Leaf leaf) ? filled.computeIfAbsent(leaf, (key) -> fill(leaf, path))
				: node;
		List<NameSegment> target = (value instanceof DnaNode.Leaf leaf && leaf.written().startsWith("@"))
				? NameSegment.parse(leaf.text().substring(1)) : List.of();
		if (target.isEmpty() || !root.children().containsKey(target.get(0).key())) {
			return then.apply(value, path);
		}
		Reference reference = new Reference((DnaNode.Leaf) value, path);
		begin(reference);
		try {
			return follow(find(target, reference), reference.leaf().text().substring(1), then);
		}
		finally {
			following.remove(following.size() - 1);
		}
	}

	@SuppressWarnings("ReferenceEquality")
	private void begin(Reference reference) {
		boolean circular = following.stream().anyMatch((other) -> other.leaf() == reference.leaf());
		following.add(reference);
		if (circular) {
			String circle = following.stream()
				.dropWhile((other) -> other.leaf() != reference.leaf())
				.map(Reference::path)
				.collect(Collectors.joining(" -> "));
			throw new WiringException(reference + " is circular: " + circle + ".", "Give one of these keys a value.");
		}
		if (following.size() > DnaNode.MAX_DEPTH) {
			throw new WiringException(
					following.get(0) + " leads through more than the limit of " + DnaNode.MAX_DEPTH + " references.",
					"Refer to the value directly.");
		}
	}

	private DnaNode find(List<NameSegment> target, Reference reference) {
		DnaNode at = root;
		String path = "";
		for (NameSegment segment : target) {
			DnaNode parent = follow(at, path, (node, nodePath) -> node);
			at = parent.child(segment.key());
			if (at == null) {
				Set<String> keys = (parent instanceof DnaNode.Branch branch) ? branch.children().keySet() : Set.of();
				throw new WiringException(reference + " leads nowhere: " + path + " has no key " + segment.key() + ".",
						RelaxedNames.suggestion(segment.key(), keys) + "Correct the reference, or add that key.");
			}
			path = NameSegment.join(path, segment.key());
		}
		return at;
	}

	private DnaNode fill(DnaNode.Leaf leaf, String path) {
		String written = leaf.written();
		if (!written.contains("${")) {
			return leaf;
		}
		try {
			String text = placeholders.apply(written);
			if (leaf.value() == DnaNode.Leaf.FOR_LIST) {
				return new DnaNode.Leaf(text, text, written, leaf.origin()).split();
			}
			boolean whole = written.startsWith("${") && written.endsWith("}");
			return whole ? DnaNode.Leaf.inferred(text, written, leaf.origin())
					: new DnaNode.Leaf(text, text, written, leaf.origin());
		}
		catch (IllegalArgumentException ex) {
			return new DnaNode.Unresolved(written, DnaTree.unresolved("DNA key " + path + leaf.where(), ex),
					leaf.origin());
		}
	}

	private record Reference(DnaNode.Leaf leaf, String path) {

		@Override
		public String toString() {
			return "The reference \"" + leaf.text() + "\" in DNA key " + path + leaf.where();
		}

	}

}
