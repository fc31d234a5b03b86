package dev.organic.dna.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.origin.Origin;

/** The DNA of one property source, to be laid over that of the sources below it. */
final class Overlay {

	private final Map<String, Overlay> children = new LinkedHashMap<>();

	private final String path;

	private final boolean yaml;

	private boolean indexed = true;

	private @Nullable Node value;

	private @Nullable Origin origin;

	Overlay(String path, boolean yaml) {
		this.path = path;
		this.yaml = yaml;
	}

	void put(List<Segment> segments, Node node) {
		if (segments.size() > Node.MAX_DEPTH) {
			throw DnaTree.tooDeep(segments.get(0).key() + "." + segments.get(1).key() + "..." + node.where());
		}
		Overlay at = this;
		for (Segment segment : segments) {
			at.noteOrigin(node);
			at.indexed &= segment.indexed();
			String childPath = Segment.join(at.path, segment.key());
			at = at.children.computeIfAbsent(segment.key(), (key) -> new Overlay(childPath, yaml));
		}
		at.noteOrigin(node);
		at.value = node;
	}

	private void noteOrigin(Node node) {
		origin = (origin != null) ? origin : node.origin();
	}

	Node over(@Nullable Node lower) {
		if (children.isEmpty()) {
			return (value != null) ? valueOver(value, lower) : Objects.requireNonNullElse(lower, Node.Branch.EMPTY);
		}
		if (value != null && !isEmpty(value)) {
			throw new WiringException("DNA key " + path + value.where() + " has both a value and keys below it.",
					"Remove one of the two.");
		}
		if (lower instanceof Node.Leaf leaf && leaf.written().startsWith("@") && !indexed) {
			throw new WiringException(
					"DNA key " + path + Node.where(origin) + " overrides a part of the reference \"" + leaf.written()
							+ "\"" + leaf.where() + ".",
					"Override the branch that it refers to, or write this one out in both places.");
		}
		if (indexed && !(lower instanceof Node.Branch branch && !branch.children().isEmpty())) {
			int gap = IntStream.range(0, children.size())
				.filter((i) -> !children.containsKey(Integer.toString(i)))
				.findFirst()
				.orElse(-1);
			if (gap < 0) {
				return new Node.Items(IntStream.range(0, children.size())
					.mapToObj((i) -> Objects.requireNonNull(children.get(Integer.toString(i))).over(null))
					.toList(), origin);
			}
			if (!yaml && (gap > 0 || lower instanceof Node.Items)) {
				throw new WiringException("DNA list " + path + Node.where(origin) + " has no item " + gap + ".",
						"A list is replaced whole: give every item in one place, numbered from 0.");
			}
		}
		Map<String, Node> below = (lower instanceof Node.Branch branch) ? branch.children() : Map.of();
		Map<String, Node> merged = new LinkedHashMap<>(below);
		children.forEach((key, child) -> {
			String spelled = Names.find(key, below.keySet());
			String name = (spelled == null || (!spelled.equals(key) && children.containsKey(spelled))) ? key : spelled;
			merged.put(name, child.over(merged.get(name)));
		});
		return new Node.Branch(merged, below.isEmpty() ? origin : Objects.requireNonNull(lower).origin());
	}

	private Node valueOver(Node upper, @Nullable Node lower) {
		if (lower instanceof Node.Branch && isEmpty(upper)) {
			return lower;
		}
		if (upper instanceof Node.Leaf leaf && lower instanceof Node.Items && !leaf.text().startsWith("@")) {
			// As everywhere in Boot, text that stands for a list is split at commas, once
			// its placeholders are filled.
			return leaf.text().contains("${") ? new Node.Leaf(Node.Leaf.FOR_LIST, leaf.text(), leaf.text(), origin)
					: leaf.split();
		}
		if (!yaml && upper instanceof Node.Leaf leaf && lower instanceof Node.Leaf old
				&& old.value() instanceof String text && !text.isEmpty() && !text.contains("${")
				&& !text.startsWith("@")) {
			// Text stays text, even when its override has only digits.
			return Node.Leaf.of(leaf.text(), origin);
		}
		return upper;
	}

	private static boolean isEmpty(Node node) {
		return (node instanceof Node.Leaf leaf && leaf.text().isEmpty())
				|| (node instanceof Node.Branch branch && branch.children().isEmpty());
	}

}
