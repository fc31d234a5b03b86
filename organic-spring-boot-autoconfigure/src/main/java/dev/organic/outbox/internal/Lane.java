package dev.organic.outbox.internal;

/**
 * The rows that must run in order.
 *
 * @param id the hash of their reaction and key, or a negative number for a row with no
 * key
 */
record Lane(String reaction, long id) {

	boolean isKeyed() {
		return id >= 0;
	}

}
