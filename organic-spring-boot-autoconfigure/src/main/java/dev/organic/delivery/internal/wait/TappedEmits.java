package dev.organic.delivery.internal.wait;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

/**
 * What a tap has noted of the emits that are under way, by the identity of their
 * chemicals. An emit may go on in another thread, or end before its note is taken. So
 * notes are shared, and go with their chemicals.
 */
final class TappedEmits<T> {

	private final Map<Key, T> notes = new ConcurrentHashMap<>();

	private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

	void put(Object chemical, T note) {
		for (Reference<?> gone = collected.poll(); gone != null; gone = collected.poll()) {
			notes.remove((Key) gone);
		}
		notes.put(new Key(chemical, collected), note);
	}

	@Nullable T take(Object chemical) {
		return notes.remove(new Key(chemical, null));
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
