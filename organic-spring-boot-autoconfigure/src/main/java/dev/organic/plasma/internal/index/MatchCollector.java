package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

import org.jspecify.annotations.Nullable;

/**
 * Gathers the reactions of the nodes that one chemical reaches. Where only one node has
 * any, nothing is copied.
 */
final class MatchCollector implements NodeVisitor {

	private static final Comparator<IndexEntry> BY_SEQUENCE = Comparator.comparingLong(IndexEntry::sequence);

	private final Object chemical;

	private @Nullable IndexEntry[] first = IndexNode.NONE;

	private @Nullable List<IndexEntry> merged;

	private boolean repeats;

	/** The first node since it expects repeats, which is mostly the only one. */
	private @Nullable IndexNode firstSeen;

	private @Nullable Set<IndexNode> seen;

	MatchCollector(Object chemical) {
		this.chemical = chemical;
	}

	@Override
	public void expectRepeats() {
		repeats = true;
	}

	@Override
	public void accept(IndexNode node) {
		if (repeats && !isNew(node)) {
			return;
		}
		@Nullable IndexEntry[] entries = node.entries();
		if (entries.length > 0) {
			if (first.length == 0 && merged == null) {
				first = entries;
			}
			else {
				merge(entries);
			}
		}
		FieldIndex fields = node.fields();
		if (fields != null) {
			fields.visitFields(chemical, this);
		}
	}

	private boolean isNew(IndexNode node) {
		if (firstSeen == null) {
			firstSeen = node;
			return true;
		}
		if (node == firstSeen) {
			return false;
		}
		seen = (seen != null) ? seen : new HashSet<>();
		return seen.add(node);
	}

	/**
	 * Takes the reactions at and below a node whose field could not be read. A pattern
	 * that gets as far as that field fails the emit, and one that an earlier condition
	 * has decided does not.
	 */
	void testOneByOne(IndexNode node) {
		merge(Arrays.stream(node.entries())
			.filter((entry) -> entry != null && entry.isOpen() && entry.matches(chemical))
			.toArray(IndexEntry[]::new));
		FieldIndex fields = node.fields();
		if (fields != null) {
			fields.forEachNode(this::testOneByOne);
		}
	}

	private void merge(@Nullable IndexEntry[] entries) {
		if (merged == null) {
			merged = new ArrayList<>();
			merge(first);
		}
		for (IndexEntry entry : entries) {
			if (entry != null) {
				merged.add(entry);
			}
		}
	}

	@Nullable IndexEntry[] inOrder() {
		if (merged == null) {
			return first;
		}
		merged.sort(BY_SEQUENCE);
		@Nullable IndexEntry[] distinct = new IndexEntry[merged.size()];
		int size = 0;
		for (IndexEntry entry : merged) {
			if (size == 0 || distinct[size - 1] != entry) {
				distinct[size++] = entry;
			}
		}
		return distinct;
	}

}
