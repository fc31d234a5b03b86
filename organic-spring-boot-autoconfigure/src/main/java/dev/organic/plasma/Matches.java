package dev.organic.plasma;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/**
 * Gathers the reactions of the nodes that one chemical reaches. Where only one node has
 * any, nothing is copied.
 */
final class Matches implements Consumer<IndexNode> {

	private static final Comparator<Reactor> BY_SEQUENCE = Comparator.comparingLong((reactor) -> reactor.sequence);

	private final Object chemical;

	private @Nullable Reactor[] first = IndexNode.NONE;

	private @Nullable List<Reactor> merged;

	Matches(Object chemical) {
		this.chemical = chemical;
	}

	@Override
	public void accept(IndexNode node) {
		@Nullable Reactor[] reactors = node.reactors();
		if (reactors.length > 0) {
			if (first.length == 0) {
				first = reactors;
			}
			else {
				merge(reactors);
			}
		}
		FieldIndex fields = node.fields();
		if (fields != null) {
			fields.visitFields(chemical, this);
		}
	}

	private void merge(@Nullable Reactor[] reactors) {
		if (merged == null) {
			merged = new ArrayList<>();
			merge(first);
		}
		for (Reactor reactor : reactors) {
			if (reactor != null) {
				merged.add(reactor);
			}
		}
	}

	@Nullable Reactor[] inOrder() {
		if (merged == null) {
			return first;
		}
		merged.sort(BY_SEQUENCE);
		@Nullable Reactor[] distinct = new Reactor[merged.size()];
		int size = 0;
		for (Reactor reactor : merged) {
			if (size == 0 || distinct[size - 1] != reactor) {
				distinct[size++] = reactor;
			}
		}
		return distinct;
	}

}
