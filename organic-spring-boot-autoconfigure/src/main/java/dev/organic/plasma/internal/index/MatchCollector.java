package dev.organic.plasma.internal.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/**
 * Gathers the reactions of the nodes that one chemical reaches. Where only one node has
 * any, nothing is copied.
 */
final class MatchCollector implements Consumer<IndexNode> {

	private static final Comparator<IndexEntry> BY_SEQUENCE = Comparator.comparingLong(IndexEntry::sequence);

	private final Object chemical;

	private @Nullable IndexEntry[] first = IndexNode.NONE;

	private @Nullable List<IndexEntry> merged;

	MatchCollector(Object chemical) {
		this.chemical = chemical;
	}

	@Override
	public void accept(IndexNode node) {
		@Nullable IndexEntry[] entries = node.entries();
		if (entries.length > 0) {
			if (first.length == 0) {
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
