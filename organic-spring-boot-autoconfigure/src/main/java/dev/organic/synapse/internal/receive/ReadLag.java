package dev.organic.synapse.internal.receive;

/**
 * How late one reader is. It is worked out when it is asked for, so it grows while a
 * reaction hangs.
 */
final class ReadLag {

	private static final long NONE = Long.MAX_VALUE;

	private volatile long oldest = NONE;

	private volatile long wellAt = System.currentTimeMillis();

	private volatile boolean begun;

	/** Notes the oldest record that it has yet to handle. Kafka gives -1 for no time. */
	void holds(long timestamp) {
		oldest = (timestamp >= 0) ? timestamp : Math.min(oldest, System.currentTimeMillis());
	}

	void holdsNone() {
		oldest = NONE;
	}

	boolean holdsAny() {
		return oldest != NONE;
	}

	/** Notes that it has just polled, and has no fault. */
	void isWell() {
		wellAt = System.currentTimeMillis();
		begun = true;
	}

	/** A reader that cannot read may be as late as it has been unable to. */
	long millis(boolean faulty) {
		return Math.max(0, System.currentTimeMillis() - Math.min(oldest, (faulty || !begun) ? wellAt : NONE));
	}

}
