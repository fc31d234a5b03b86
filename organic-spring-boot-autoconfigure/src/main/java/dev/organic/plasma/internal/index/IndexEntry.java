package dev.organic.plasma.internal.index;

/** What the {@link PatternIndex} needs to know of a subscription. */
public interface IndexEntry {

	/** Its place in the order of subscription. */
	long sequence();

	boolean isOpen();

	/** Tests a chemical with no help from the index. */
	boolean matches(Object chemical);

}
