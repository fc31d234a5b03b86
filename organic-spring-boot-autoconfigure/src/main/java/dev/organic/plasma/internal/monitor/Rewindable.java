package dev.organic.plasma.internal.monitor;

/** State that a test may change, and that is put back for the next one. */
public interface Rewindable {

	/** Returns what takes it back to how it is now. */
	Runnable checkpoint();

}
