package dev.organic.delivery.internal;

/** How much of a long list, such as that of the dead letters, one call may ask for. */
public final class PageLimit {

	public static final int MAX = 1000;

	private PageLimit() {
	}

	public static void check(int offset, int limit) {
		if (offset < 0 || limit < 0 || limit > MAX) {
			throw new IllegalArgumentException(
					"The offset must not be negative, and the limit must be from 0 to " + MAX + ".");
		}
	}

}
