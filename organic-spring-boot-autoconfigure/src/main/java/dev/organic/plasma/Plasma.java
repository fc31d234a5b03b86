package dev.organic.plasma;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;

/**
 * The bus: delivers chemicals to the reactions whose patterns match, and keeps stored
 * ones for reactions that come later.
 * <p>
 * A chemical is any object (see {@link Chemical}). A pattern is text, a class or a
 * {@link ChemicalPattern}; with a class, reactions and results are its instances, and
 * otherwise {@code Chemical}s. Text is parsed on each call.
 * <p>
 * Reactions run in the order of subscription. One that is closed during an emit is not
 * called afterwards, and one that is added during an emit is not called by it. A plasma
 * is thread-safe, and never runs a user's code while it holds a lock.
 */
public interface Plasma {

	/**
	 * Makes a plasma with the default settings.
	 * @return an empty plasma
	 */
	static Plasma create() {
		return builder().build();
	}

	/**
	 * Starts a plasma with settings of its own.
	 * @return a builder that holds the defaults
	 */
	static PlasmaBuilder builder() {
		return new PlasmaBuilder();
	}

	/**
	 * Runs the matching reactions one after another on this thread, and waits for each
	 * answer up to the reply timeout. A reaction that throws halts the emit, and its
	 * exception reaches the caller as it is.
	 * @param chemical any chemical
	 * @return the answers in order, unmodifiable; void and null add none
	 * @throws ReactionException for a checked exception, a timeout, a loop, or after
	 * {@link Feedback#fail}
	 */
	List<Object> emit(Object chemical);

	/**
	 * Runs only the first matching reaction.
	 * @param chemical any chemical
	 * @return its answer, if there is a reaction and it gave one
	 */
	Optional<Object> emitOnce(Object chemical);

	/**
	 * Runs only the first matching reaction, and checks the class of its answer.
	 * @param <T> the answer's class
	 * @param chemical any chemical
	 * @param answerType the answer's class
	 * @return the answer, if there is a reaction and it gave one
	 * @throws ReactionException if the answer is of another class
	 */
	<T> Optional<T> emitOnce(Object chemical, Class<T> answerType);

	/**
	 * Runs the matching reactions, whichever of them fail. A {@link Halt} still ends the
	 * emit.
	 * @param chemical any chemical
	 * @return one outcome for each reaction that ran, in order
	 */
	List<Outcome> emitAndCollect(Object chemical);

	/**
	 * Does an {@link #emit} off this thread. No thread waits while an answer is pending.
	 * @param chemical any chemical
	 * @return what {@code emit} would return or throw
	 */
	CompletableFuture<List<Object>> emitAsync(Object chemical);

	/**
	 * Emits a chemical and completes with the first reply, also from a reaction that runs
	 * later. Each reply is also emitted, as {@code <type>-result} with the fields
	 * {@code result}, {@code err} and {@code correlationId}. Replies after the first are
	 * dropped.
	 * @param chemical any chemical
	 * @return the answer; or the responder's exception, a {@link MissingHandlerException}
	 * as soon as no reaction is left to reply, or a {@link TimeoutException} after the
	 * reply timeout
	 */
	CompletableFuture<Object> ask(Object chemical);

	/**
	 * As {@link #ask}, but for every reply. It ends by itself after the last.
	 * @param chemical any chemical
	 * @param replies gets one outcome at a time, on any thread; also a failure if no
	 * reaction replied, or time ran out
	 * @return the means to drop further replies
	 */
	Subscription askAll(Object chemical, Consumer<Outcome> replies);

	/**
	 * Keeps a chemical for reactions that come later, and emits it. It stays stored if a
	 * reaction fails. Do not change it while it is stored.
	 * @param chemical any chemical
	 * @return the answers, as for {@link #emit}
	 * @throws IllegalStateException if the store is full; nothing is then emitted
	 */
	List<Object> store(Object chemical);

	/**
	 * Does a {@link #store(Object)} that expires.
	 * @param chemical any chemical
	 * @param timeToLive how long it stays stored; positive
	 * @return the answers
	 */
	List<Object> store(Object chemical, Duration timeToLive);

	/**
	 * Does a {@link #store(Object)} that atomically replaces the stored chemicals of the
	 * same type. It leaves those of another class that only has the same simple name.
	 * @param chemical any chemical
	 * @return the answers
	 */
	List<Object> storeAndOverride(Object chemical);

	/**
	 * Does a {@link #store(Object)} that atomically replaces the stored chemicals of the
	 * same type and key.
	 * @param chemical any chemical
	 * @param keyField the path of the key
	 * @return the answers
	 * @throws IllegalArgumentException if the chemical has no value there
	 */
	List<Object> storeAndOverride(Object chemical, String keyField);

	/**
	 * Tells whether a stored chemical matches.
	 * @param pattern the pattern
	 * @return true if one does
	 */
	boolean has(ChemicalPattern pattern);

	/** As {@link #has(ChemicalPattern)}. */
	default boolean has(String pattern) {
		return has(ChemicalPattern.of(pattern));
	}

	/** As {@link #has(ChemicalPattern)}. */
	boolean has(Class<?> pattern);

	/**
	 * Finds the oldest stored chemical that matches.
	 * @param pattern the pattern
	 * @return the chemical, which stays stored
	 */
	Optional<Chemical> get(ChemicalPattern pattern);

	/** As {@link #get(ChemicalPattern)}. */
	default Optional<Chemical> get(String pattern) {
		return get(ChemicalPattern.of(pattern));
	}

	/** As {@link #get(ChemicalPattern)}. */
	<T> Optional<T> get(Class<T> pattern);

	/**
	 * Finds every stored chemical that matches.
	 * @param pattern the pattern
	 * @return an unmodifiable snapshot, oldest first
	 */
	List<Chemical> getAll(ChemicalPattern pattern);

	/** As {@link #getAll(ChemicalPattern)}. */
	default List<Chemical> getAll(String pattern) {
		return getAll(ChemicalPattern.of(pattern));
	}

	/** As {@link #getAll(ChemicalPattern)}. */
	<T> List<T> getAll(Class<T> pattern);

	/**
	 * Removes the oldest stored chemical that matches. No two callers get the same one.
	 * @param pattern the pattern
	 * @return the chemical
	 */
	Optional<Chemical> take(ChemicalPattern pattern);

	/** As {@link #take(ChemicalPattern)}. */
	default Optional<Chemical> take(String pattern) {
		return take(ChemicalPattern.of(pattern));
	}

	/** As {@link #take(ChemicalPattern)}. */
	<T> Optional<T> take(Class<T> pattern);

	/**
	 * Removes that very instance from the store, however often it was stored. An equal
	 * chemical stays, unless it is a string.
	 * @param chemical the stored object, or a view of it
	 * @return whether it was stored
	 */
	boolean trash(Object chemical);

	/**
	 * Removes every stored chemical that matches.
	 * @param pattern the pattern
	 * @return how many were removed
	 */
	int trashAll(ChemicalPattern pattern);

	/** As {@link #trashAll(ChemicalPattern)}. */
	default int trashAll(String pattern) {
		return trashAll(ChemicalPattern.of(pattern));
	}

	/** As {@link #trashAll(ChemicalPattern)}. */
	int trashAll(Class<?> pattern);

	/**
	 * Subscribes a reaction. Before this returns, it gets the stored chemicals that
	 * match, oldest first. If it fails on one, it is not subscribed and the failure is
	 * thrown.
	 * @param pattern the pattern
	 * @param reaction what to run
	 * @return the means to end it
	 */
	Subscription on(ChemicalPattern pattern, Consumer<? super Chemical> reaction);

	/** As {@link #on(ChemicalPattern, Consumer)}. */
	default Subscription on(String pattern, Consumer<? super Chemical> reaction) {
		return on(ChemicalPattern.of(pattern), reaction);
	}

	/** As {@link #on(ChemicalPattern, Consumer)}. */
	<T> Subscription on(Class<T> pattern, Consumer<? super T> reaction);

	/**
	 * Subscribes a reaction for one chemical: the oldest stored match, or else the next.
	 * @param pattern the pattern
	 * @param reaction what to run, at most once whatever the number of threads
	 * @return the means to end it earlier
	 */
	Subscription once(ChemicalPattern pattern, Consumer<? super Chemical> reaction);

	/** As {@link #once(ChemicalPattern, Consumer)}. */
	default Subscription once(String pattern, Consumer<? super Chemical> reaction) {
		return once(ChemicalPattern.of(pattern), reaction);
	}

	/** As {@link #once(ChemicalPattern, Consumer)}. */
	<T> Subscription once(Class<T> pattern, Consumer<? super T> reaction);

	/**
	 * Subscribes a reaction that answers with what it returns.
	 * @param pattern the pattern
	 * @param reaction returns an answer, a {@link CompletionStage} of one, a
	 * {@link Halt}, or null for none
	 * @return the means to end it
	 */
	Subscription answer(ChemicalPattern pattern, Function<? super Chemical, ? extends @Nullable Object> reaction);

	/** As {@link #answer(ChemicalPattern, Function)}. */
	default Subscription answer(String pattern, Function<? super Chemical, ? extends @Nullable Object> reaction) {
		return answer(ChemicalPattern.of(pattern), reaction);
	}

	/** As {@link #answer(ChemicalPattern, Function)}. */
	<T> Subscription answer(Class<T> pattern, Function<? super T, ? extends @Nullable Object> reaction);

	/**
	 * Subscribes a reaction that answers through a callback, now or later.
	 * @param pattern the pattern
	 * @param reaction must reply or fail within the reply timeout
	 * @return the means to end it
	 */
	Subscription respond(ChemicalPattern pattern, BiConsumer<? super Chemical, Feedback> reaction);

	/** As {@link #respond(ChemicalPattern, BiConsumer)}. */
	default Subscription respond(String pattern, BiConsumer<? super Chemical, Feedback> reaction) {
		return respond(ChemicalPattern.of(pattern), reaction);
	}

	/** As {@link #respond(ChemicalPattern, BiConsumer)}. */
	<T> Subscription respond(Class<T> pattern, BiConsumer<? super T, Feedback> reaction);

	/**
	 * Subscribes a join. It fires when every pattern has been matched, and again on each
	 * later match.
	 * @param patterns at least one pattern
	 * @param reaction gets the latest match of each pattern, in the patterns' order
	 * @return the means to end it
	 */
	Subscription onAll(List<String> patterns, Consumer<List<Chemical>> reaction);

	/** As {@link #onAll(List, Consumer)}, but fires once. */
	Subscription onceAll(List<String> patterns, Consumer<List<Chemical>> reaction);

	/**
	 * Subscribes a keyed join. It fires once for each key that has matched every pattern,
	 * and then forgets that key. When a key's time runs out, {@code plasma/joinExpired}
	 * is emitted.
	 * @param patterns at least one pattern
	 * @param keyField the path of the field that the parts share; a part without it fails
	 * its emit
	 * @param within how long a key waits after its first part
	 * @param reaction gets the parts, in the patterns' order
	 * @return the means to end it
	 */
	Subscription onAll(List<String> patterns, String keyField, Duration within, Consumer<List<Chemical>> reaction);

	/**
	 * Ends every subscription of a function.
	 * @param reaction the very object that was subscribed; Java makes a new one each time
	 * a method reference is written
	 * @return whether it had any
	 */
	boolean off(Object reaction);

	/**
	 * Ends the subscriptions of a function to one pattern.
	 * @param pattern equal to the one subscribed
	 * @param reaction the very object that was subscribed
	 * @return whether it had any
	 */
	boolean off(ChemicalPattern pattern, Object reaction);

	/** As {@link #off(ChemicalPattern, Object)}. */
	default boolean off(String pattern, Object reaction) {
		return off(ChemicalPattern.of(pattern), reaction);
	}

	/** As {@link #off(ChemicalPattern, Object)}. */
	boolean off(Class<?> pattern, Object reaction);

	/** As {@link #off(ChemicalPattern, Object)}, for a join. */
	boolean off(List<String> patterns, Object reaction);

	/**
	 * Shows a function every chemical that is emitted or stored from now on, before the
	 * reactions get it. A pipe does not count as a reaction. If it throws, the emit
	 * fails.
	 * @param pipe the function
	 * @return the means to end it
	 */
	Subscription pipe(Consumer<? super Chemical> pipe);

	/**
	 * Removes a pipe.
	 * @param pipe the very object that was piped
	 * @return whether it was piped
	 */
	boolean unpipe(Consumer<? super Chemical> pipe);

	/**
	 * Addresses one organelle: any bean with reactions, or one that DNA or
	 * {@code @Organelle} names.
	 * @param organelle its key in DNA or else its bean's name, in any letter case
	 * @return what emits to its reactions only
	 * @throws IllegalArgumentException if the cell has no such organelle
	 */
	Address to(String organelle);

}
