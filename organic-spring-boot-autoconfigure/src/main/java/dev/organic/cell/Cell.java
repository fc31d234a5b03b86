package dev.organic.cell;

/**
 * Builds and disposes of the organelles of a DNA branch while the application runs. The
 * chemical {@code {type: build, branch: "workers"}} builds one too.
 */
public interface Cell {

	/**
	 * Makes a bean of each entry of a branch, in the order written, and then wires their
	 * reactions. A branch that is built already stays as it is. If one entry fails, none
	 * of the branch stays.
	 * @param branch its path under {@code organic.dna}
	 * @return whether this call built it
	 * @throws IllegalArgumentException if DNA has no such branch, or an entry is wrong
	 */
	boolean build(String branch);

	/**
	 * Unsubscribes the organelles that {@link #build} made of a branch, lets their
	 * asynchronous reactions finish, and destroys them in reverse order.
	 * @param branch its path under {@code organic.dna}
	 * @return whether it was built
	 * @throws IllegalArgumentException if DNA has no such branch, or it is one of those
	 * built at start-up
	 */
	boolean dispose(String branch);

}
