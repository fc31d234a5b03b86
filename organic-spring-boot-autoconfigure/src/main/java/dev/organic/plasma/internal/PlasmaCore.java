package dev.organic.plasma.internal;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;

/** The calls with which the library wires an application into its plasma. */
public interface PlasmaCore extends Rewindable {

	/**
	 * Returns the plasma's own core, or for a user's implementation one built on its
	 * public calls.
	 */
	static PlasmaCore of(Plasma plasma) {
		return (plasma instanceof PlasmaCore core) ? core : new ForeignCore(plasma, of(Plasma.create()));
	}

	/**
	 * Subscribes a receiver, and replays the store to it.
	 * @param info who it is
	 * @param receiver makes the receiver from the subscription that ends it
	 */
	Subscription subscribe(ReactionInfo info, Selector selector, Function<Subscription, Receiver> receiver);

	/**
	 * Adds a pipe for some chemicals. Unlike a plain pipe, it counts as their handler.
	 */
	Subscription tap(ReactionInfo info, Selector selector, Receiver tap);

	/**
	 * Replaces all rules in one step. Returns the replay of the store to those that are
	 * new, for the caller to run.
	 */
	Runnable replaceRules(List<Rule> rules);

	/** Whether some reaction may match chemicals of a type. */
	boolean mayReactTo(String type);

	/** Whether some pattern names a type: exactly, or else also by a prefix. */
	boolean isNamed(String type, boolean exactly);

	/** Emits until an answer settles it. No reaction is needed. */
	List<Taken> offer(Object chemical, Audience audience);

	/**
	 * For a tap: the question that its chemical is, if it was asked and not just emitted.
	 */
	@Nullable OpenQuestion questionOf(Object chemical);

	/** Tells a mirror of the store's changes from now on, and returns what ends that. */
	Runnable mirrorIn(StoreMirror mirror);

	StoreMirror.Local mirrored();

	/**
	 * Returns the class without a {@code @ChemicalType} that reactions know a type as, if
	 * there is exactly one.
	 */
	@Nullable Class<?> classOf(String type);

	Actors actors();

	/** Whose view of the plasma this is. */
	Actor actor();

	/** Returns a view that emits and subscribes in an actor's name. */
	Plasma as(Actor actor);

	/**
	 * Returns a view that, with the views made from it, keeps what it emits until its own
	 * {@link #release}.
	 */
	Plasma heldApart();

	/** Who sent the chemical that this thread is reacting to. */
	Actor sender();

	/** Whose reaction this thread is in. */
	Actor running();

	/** Takes down what a reaction needs in order to get this thread's chemical later. */
	default Handover handOver() {
		return monitor().handOver(sender());
	}

	Monitor monitor();

	int storeSize();

	int pendingEmits();

	/** Returns the test that this plasma applies for a selector. */
	Predicate<Object> testFor(Selector selector);

	/** Emits a chemical that needs no reaction, so that none missing is no fault. */
	List<Object> announce(Object chemical);

	/** As {@link #announce}, but runs every reaction, and logs those that fail. */
	void notice(Chemical chemical);

	/**
	 * Calls a receiver outside any emit, as an emit would: waits for its answer, and
	 * throws its failure.
	 */
	@Nullable Object call(ReactionInfo info, Handover handover, Receiver receiver, Object chemical);

	/** Runs a step, counted against the nesting limit. */
	void nested(Object chemical, Runnable step);

	/** Puts an in-memory keyed join before a receiver. */
	Receiver keyedJoin(JoinRule rule, Receiver target);

	/** Restores what a journal has kept, and tells it of changes from now on. */
	void keepIn(StoreJournal journal);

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
