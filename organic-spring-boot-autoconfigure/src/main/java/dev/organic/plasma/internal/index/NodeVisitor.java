package dev.organic.plasma.internal.index;

/** Is shown the nodes that a value leads to. */
@FunctionalInterface
interface NodeVisitor {

	void accept(IndexNode node);

	/** Says that from now on it may be shown one node many times. */
	default void expectRepeats() {
	}

}
