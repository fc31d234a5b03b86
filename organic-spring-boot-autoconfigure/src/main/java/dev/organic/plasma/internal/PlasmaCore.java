package dev.organic.plasma.internal;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

import dev.organic.plasma.Outcome;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;

/** The calls with which the library wires an application into its plasma. */
public interface PlasmaCore {

	/**
	 * Returns the plasma's own core, or for a user's implementation one built on its
	 * public calls.
	 */
	static PlasmaCore of(Plasma plasma) {
		return (plasma instanceof PlasmaCore core) ? core : new ForeignCore(plasma);
	}

	/**
	 * Subscribes a receiver, and replays the store to it.
	 * @param name what errors call it
	 * @param receiver makes the receiver from the subscription that ends it
	 */
	Subscription subscribe(String name, Selector selector, Function<Subscription, Receiver> receiver);

	/**
	 * Adds a pipe for some chemicals. Unlike a plain pipe, it counts as their handler.
	 */
	Subscription tap(String name, Selector selector, Consumer<Object> tap);

	/** Returns the test that this plasma applies for a selector. */
	Predicate<Object> testFor(Selector selector);

	/** Emits a chemical that needs no reaction, so that none missing is no fault. */
	List<Object> announce(Object chemical);

	/** As {@link #announce}, and runs every reaction whichever fails. */
	List<Outcome> announceAndCollect(Object chemical);

	/** Lists stored chemicals, oldest first. */
	List<? extends StoredChemical> stored(Selector selector);

	/**
	 * Keeps what is emitted from now on until {@link #release}, and lets class patterns
	 * convert.
	 */
	void hold(ChemicalConverter converter);

	/** Delivers what was kept. */
	void release();

}
