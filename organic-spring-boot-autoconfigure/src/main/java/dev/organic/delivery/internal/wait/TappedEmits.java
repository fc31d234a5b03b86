package dev.organic.delivery.internal.wait;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * What a tap has noted of the emits that are under way, by the identity of their
 * chemicals. An emit may go on in another thread, or end before its note is taken. So
 * notes are shared, and go with their chemicals.
 */
final class TappedEmits<T> {

	/** Of one object, which may be in several emits at once. The oldest go first. */
	private static final int MAX_NOTES = 64;

	private final Map<Key, Deque<T>> notes = new HashMap<>();

	private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

	synchronized void put(Object chemical, T note) {
		for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
			notes.remove((Key) gone);
		}
		Deque<T> all = notes.computeIfAbsent(new Key(chemical, collected), (first) -> new ArrayDeque<>(1));
		all.addLast(note);
		if (all.size() > MAX_NOTES) {
			all.removeFirst();
		}
	}

	synchronized @Nullable T take(Object chemical) {
		Key key = new Key(chemical, null);
		Deque<T> all = notes.get(key);
		if (all != null && all.size() == 1) {
			notes.remove(key);
		}
		return (all != null) ? all.removeLast() : null;
	}

	private static final class Key extends WeakReference<Object> {

		private final int hash;

		Key(Object chemical, @Nullable ReferenceQueue<Object> queue) {
			super(chemical, queue);
			this.hash = System.identityHashCode(chemical);
		}

		@Override
		public boolean equals(@Nullable Object other) {
			Object chemical = get();
			return this == other || (chemical != null && other instanceof Key that && that.refersTo(chemical));
		}

		@Override
		public int hashCode() {
			return hash;
		}

	}

}
