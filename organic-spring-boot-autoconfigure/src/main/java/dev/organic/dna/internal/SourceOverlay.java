package dev.organic.dna.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.origin.Origin;

/** The DNA of one property source, to be laid over that of the sources below it. */
final class SourceOverlay {

	private final Map<String, SourceOverlay> children = new LinkedHashMap<>();

	private final String path;

	private final boolean yaml;

	private boolean indexed = true;

	private @Nullable DnaNode value;

	private @Nullable Origin origin;

	SourceOverlay(String path, boolean yaml) {
		this.path = path;
		this.yaml = yaml;
	}

	void put(List<NameSegment> segments, DnaNode node) {
		if (segments.size() > DnaNode.MAX_DEPTH) {
			throw DnaTree.tooDeep(segments.get(0).key() + "." + segments.get(1).key() + "..." + node.where());
		}
		SourceOverlay at = this;
		for (NameSegment segment : segments) {
			at.noteOrigin(node);
			at.indexed &= segment.indexed();
			String childPath = NameSegment.join(at.path, segment.key());
			at = at.children.computeIfAbsent(segment.key(), (key) -> new SourceOverlay(childPath, yaml));
		}
		at.noteOrigin(node);
		at.value = node;
	}

	private void noteOrigin(DnaNode node) {
		origin = (origin != null) ? origin : node.origin();
	}

	DnaNode over(@Nullable DnaNode lower) {
		if (children.isEmpty()) {
			return (value != null) ? valueOver(value, lower) : Objects.requireNonNullElse(lower, DnaNode.Branch.EMPTY);
		}
		if (value != null && !isEmpty(value)) {
			throw new WiringException("DNA key " + path + value.where() + " has both a value and keys below it.",
					"Remove one of the two.");
		}
		if (lower instanceof DnaNode.Leaf leaf && leaf.written().startsWith("@") && !indexed) {
			throw new WiringException(
					"DNA key " + path + DnaNode.where(origin) + " overrides a part of the reference \"" + leaf.written()
							+ "\"" + leaf.where() + ".",
					"Override the branch that it refers to, or write this one out in both places.");
		}
		if (indexed && !(lower instanceof DnaNode.Branch branch && !branch.children().isEmpty())) {
			int gap = IntStream.range(0, children.size())
				.filter((i) -> !children.containsKey(Integer.toString(i)))
				.findFirst()
				.orElse(-1);
			if (gap < 0) {
				return new DnaNode.Items(IntStream.range(0, children.size())
					.mapToObj((i) -> Objects.requireNonNull(children.get(Integer.toString(i))).over(null))
					.toList(), origin);
			}
			if (!yaml && (gap > 0 || lower instanceof DnaNode.Items)) {
				throw new WiringException("DNA list " + path + DnaNode.where(origin) + " has no item " + gap + ".",
						"A list is replaced whole: give every item in one place, numbered from 0.");
			}
		}
		Map<String, DnaNode> below = (lower instanceof DnaNode.Branch branch) ? branch.children() : Map.of();
		Map<String, DnaNode> merged = new LinkedHashMap<>(below);
		Function<String, @Nullable String> spelling = RelaxedNames.finder(below.keySet());
		children.forEach((key, child) -> {
			String spelled = spelling.apply(key);
			String name = (spelled == null || (!spelled.equals(key) && children.containsKey(spelled))) ? key : spelled;
			merged.put(name, child.over(merged.get(name)));
		});
		return new DnaNode.Branch(merged, below.isEmpty() ? origin : Objects.requireNonNull(lower).origin());
	}

	private DnaNode valueOver(DnaNode upper, @Nullable DnaNode lower) {
		if (lower instanceof DnaNode.Branch && isEmpty(upper)) {
			return lower;
		}
		if (upper instanceof DnaNode.Leaf leaf && lower instanceof DnaNode.Items && !leaf.text().startsWith("@")) {
			// As everywhere in Boot, text that stands for a list is split at commas, once
			// its placeholders are filled.
			return leaf.text().contains("${")
					? new DnaNode.Leaf(DnaNode.Leaf.FOR_LIST, leaf.text(), leaf.text(), origin) : leaf.split();
		}
		if (!yaml && upper instanceof DnaNode.Leaf leaf && lower instanceof DnaNode.Leaf old
				&& old.value() instanceof String text && !text.isEmpty() && !text.contains("${")
				&& !text.startsWith("@")) {
			// Text stays text, even when its override has only digits.
			return DnaNode.Leaf.of(leaf.text(), origin);
		}
		return upper;
	}

	private static boolean isEmpty(DnaNode node) {
		return (node instanceof DnaNode.Leaf leaf && leaf.text().isEmpty())
				|| (node instanceof DnaNode.Branch branch && branch.children().isEmpty());
	}

}
