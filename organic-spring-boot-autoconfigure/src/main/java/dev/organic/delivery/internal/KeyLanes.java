package dev.organic.delivery.internal;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/** The {@code ASYNC} calls of each key, in their order. Not thread-safe. */
final class KeyLanes<T> {

	private final Map<Key, Lane> lanes = new HashMap<>();

	/** Puts a call at the end of its key's lane. */
	Lane join(Key key, T call) {
		Lane lane = lanes.get(key);
		if (lane == null) {
			lane = new Lane(key);
			lanes.put(key, lane);
		}
		lane.calls.add(call);
		return lane;
	}

	/**
	 * What the calls of one lane have in common.
	 *
	 * @param hash worked out by the emitter, and so not under the queue's lock
	 */
	record Key(int hash, String lane, Object value) {

		static Key of(String lane, Object value) {
			return new Key(31 * lane.hashCode() + value.hashCode(), lane, value);
		}

		@Override
		public boolean equals(@Nullable Object other) {
			return other instanceof Key that && value.equals(that.value) && lane.equals(that.lane);
		}

		@Override
		public int hashCode() {
			return hash;
		}

	}

	/** The calls of one key, from the one that is ready or running. */
	final class Lane {

		private final ArrayDeque<T> calls = new ArrayDeque<>(1);

		private final Key key;

		private Lane(Key key) {
			this.key = key;
		}

		boolean isLedBy(T call) {
			return calls.peek() == call;
		}

		/** Takes a call out, and returns the one that has become the head by that. */
		@Nullable T leave(T call) {
			boolean wasHead = isLedBy(call);
			var unused = wasHead ? calls.poll() != null : calls.remove(call);
			if (calls.isEmpty()) {
				lanes.remove(key);
			}
			return wasHead ? calls.peek() : null;
		}

	}

}
