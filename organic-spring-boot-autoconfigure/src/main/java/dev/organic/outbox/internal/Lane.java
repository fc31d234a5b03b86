package dev.organic.outbox.internal;

/**
 * The rows that must run in order.
 *
 * @param reaction that of the row which is expected next
 * @param id the hash of their lane's name and their key, or a negative number for a row
 * with no key
 */
record Lane(String reaction, long id) {

	boolean isKeyed() {
		return id >= 0;
	}

}
