package dev.organic.plasma.internal.store;

/**
 * Looks after some of the stored chemicals beyond this process's memory. It is never
 * called under a lock.
 */
public interface StoreListener {

	/** Whether a chemical is one of its own. */
	boolean covers(Object chemical);

	/**
	 * Hears of a change that this process has made. If this throws, the store undoes the
	 * change.
	 */
	void record(StoreChange change);

}
