package dev.organic.plasma.internal.index;

import java.util.Collection;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

/**
 * A map for one writer at a time and any number of readers, which gives its table back as
 * it empties.
 */
public final class ShrinkingMap<K, V> {

	private static final int SMALL = 64;

	private volatile ConcurrentHashMap<K, V> map = new ConcurrentHashMap<>(1);

	private int peak;

	public @Nullable V get(K key) {
		return map.get(key);
	}

	public @Nullable V put(K key, V value) {
		V replaced = map.put(key, value);
		peak = Math.max(peak, map.size());
		return replaced;
	}

	public void remove(K key) {
		map.remove(key);
		if (peak > SMALL && map.size() < peak / 16) {
			map = new ConcurrentHashMap<>(map);
			peak = map.size();
		}
	}

	boolean isEmpty() {
		return map.isEmpty();
	}

	public Collection<V> values() {
		return map.values();
	}

}
