package dev.organic.plasma;

/** A reaction's or a pipe's place in the plasma. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {

	/**
	 * Ends it. A call that is under way on another thread finishes; closing twice does
	 * nothing.
	 */
	@Override
	void close();

}
