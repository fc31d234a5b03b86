package dev.organic.delivery.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** A queue for each reaction, which take turns. Not thread-safe. */
public final class Turns<T> {

	/** Those that are not empty, the next one first. */
	private final Map<String, Queue<T>> queues = new LinkedHashMap<>();

	private int size;

	public void add(String reaction, T element) {
		Queue<T> queue = queues.get(reaction);
		if (queue == null) {
			queue = new ArrayDeque<>(2);
			queues.put(reaction, queue);
		}
		queue.add(element);
		size++;
	}

	/** Removes the oldest element of the reaction whose turn it is. */
	public T remove() {
		Map.Entry<String, Queue<T>> first = queues.entrySet().iterator().next();
		String reaction = first.getKey();
		Queue<T> queue = first.getValue();
		T element = queue.remove();
		size--;
		if (queue.isEmpty()) {
			queues.remove(reaction);
		}
		else if (queues.size() > 1) {
			queues.remove(reaction);
			queues.put(reaction, queue);
		}
		return element;
	}

	/** Removes up to a number of one reaction's oldest elements. */
	public List<T> remove(String reaction, int most) {
		List<T> removed = new ArrayList<>();
		queues.computeIfPresent(reaction, (same, queue) -> {
			while (removed.size() < most && !queue.isEmpty()) {
				removed.add(queue.remove());
			}
			return queue.isEmpty() ? null : queue;
		});
		size -= removed.size();
		return removed;
	}

	public int size() {
		return size;
	}

	public int size(String reaction) {
		Queue<T> queue = queues.get(reaction);
		return (queue != null) ? queue.size() : 0;
	}

}
