package dev.organic.delivery.internal.transaction;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

/** The {@link Completion}s of one transaction, in the order of their emits. */
final class Completions {

	private final List<Completion> all = new ArrayList<>(0);

	/** How many there were at each savepoint. */
	private @Nullable IdentityHashMap<Object, Integer> savepoints;

	/** How many came before the latest savepoint, or the latest rollback to one. */
	private int settled;

	/** Where the last answer of {@link #latest} stands. */
	private int found = -1;

	void add(Completion completion) {
		all.add(completion);
	}

	boolean isEmpty() {
		return all.isEmpty();
	}

	/** Finds one that shares its fate with whatever is emitted now. */
	@Nullable Completion latest(Predicate<Completion> test) {
		if (found >= settled && found < all.size() && test.test(all.get(found))) {
			return all.get(found);
		}
		for (int i = all.size() - 1; i >= settled; i--) {
			if (test.test(all.get(i))) {
				found = i;
				return all.get(i);
			}
		}
		return null;
	}

	void beforeSavepoint() {
		List.copyOf(all.subList(settled, all.size())).forEach(Completion::beforeSavepoint);
	}

	void savepoint(Object savepoint) {
		savepoints = (savepoints != null) ? savepoints : new IdentityHashMap<>();
		settled = all.size();
		savepoints.put(savepoint, settled);
	}

	/** A savepoint that is not known was set before the first emit. */
	void rollBackTo(Object savepoint) {
		settled = Math.min(all.size(), (savepoints != null) ? savepoints.getOrDefault(savepoint, 0) : 0);
		rollBackFrom(settled);
	}

	void beforeCommit() {
		List.copyOf(all).forEach(Completion::beforeCommit);
	}

	void committed() {
		remove(0).forEach((each) -> tell(each::committed));
	}

	void rolledBack() {
		rollBackFrom(0);
	}

	private void rollBackFrom(int first) {
		List<Completion> undone = remove(first);
		Collections.reverse(undone);
		undone.forEach((each) -> tell(each::rolledBack));
	}

	private List<Completion> remove(int first) {
		List<Completion> tail = all.subList(first, all.size());
		List<Completion> removed = new ArrayList<>(tail);
		tail.clear();
		return removed;
	}

	static void tell(Runnable callback) {
		try {
			callback.run();
		}
		catch (RuntimeException | Error ex) {
			DeliveryLog.get().error("Cannot finish an emit at the end of its transaction.", ex);
		}
	}

}
