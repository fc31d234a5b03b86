package dev.organic.synapse;

import java.time.Instant;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.ReactionException;

/**
 * The records that this cell's synapses have given up, across all its instances. Those of
 * other cells on the same channel are neither shown nor touched.
 * <p>
 * Each method reads the channels' dead-letter topics, and throws an
 * {@link IllegalStateException} that names the cause if the broker is away or a right is
 * missing.
 */
public interface DeadLetters {

	/**
	 * Counts them.
	 * @return the count, of at most 100,000 for each channel
	 */
	long count();

	/**
	 * Lists them channel by channel, oldest first.
	 * @param offset how many to skip
	 * @param limit how many to return, at most 1,000
	 * @return the dead letters
	 */
	List<Entry> list(int offset, int limit);

	/**
	 * Runs one in this instance, once and outside the caller's transaction, and takes it
	 * off the list. No other cell gets it again.
	 * @param id the dead letter
	 * @return false if there is no such dead letter, or it is running
	 * @throws ReactionException if it fails again; it then stays on the list
	 */
	boolean retry(String id);

	/**
	 * Runs each as {@link #retry} does, oldest first. Those that fail stay on the list.
	 * @return how many succeeded
	 */
	long retryAll();

	/**
	 * Takes one off the list without running it. Its record stays in the topic.
	 * @param id the dead letter
	 * @return false if there is no such dead letter, or it is running
	 */
	boolean discard(String id);

	/**
	 * One dead letter.
	 *
	 * @param id names it in every instance
	 * @param channel the channel that it came by
	 * @param origin where its record was, as {@code topic-partition@offset}
	 * @param key the record's key, if it has one
	 * @param chemical what it holds; with no fields if its data cannot be read, and of
	 * the type {@code synapse/unreadable} if it is no event
	 * @param reason why it was given up
	 * @param createdAt when it was given up
	 */
	record Entry(String id, String channel, String origin, @Nullable String key, Chemical chemical, String reason,
			Instant createdAt) {
	}

}
