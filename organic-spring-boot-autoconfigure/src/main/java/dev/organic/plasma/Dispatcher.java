package dev.organic.plasma;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.Chemicals;
import dev.organic.plasma.internal.Receiver;

/**
 * Runs an emit on the calling thread. This is the hot path.
 * <p>
 * An emit reads the horizon, asks the {@link PatternIndex} for an array of candidates and
 * calls them. It takes no lock and writes nothing that another thread reads. Until a
 * reaction answers it allocates nothing: {@link Answers}, and with it all that deals with
 * futures, halts and feedback, is made on the first result that is not null.
 * <p>
 * The nesting depth lives in a thread-local {@code int[]}. An array of the JDK's pins no
 * class loader in a pooled thread, and storing an {@code int} needs no barrier from the
 * garbage collector. The emit keeps no trail; a loop is named by
 * {@link EmitLoopException} as it unwinds.
 */
final class Dispatcher {

	/**
	 * In the middle of the array, so that no other thread's data shares its cache line.
	 */
	private static final int DEPTH = 14;

	private static final int IN_NOTICE = 15;

	private final ThreadLocal<int[]> threadState = ThreadLocal.withInitial(() -> new int[32]);

	private final Subscriptions reactions;

	private final Subscriptions pipes;

	private final Settings settings;

	private final int maxNesting;

	Dispatcher(Subscriptions reactions, Subscriptions pipes, Settings settings) {
		this.reactions = reactions;
		this.pipes = pipes;
		this.settings = settings;
		this.maxNesting = settings.maxNesting();
	}

	/**
	 * Emits to the reactions up to a horizon.
	 * @param required whether it is a fault that none matches
	 */
	List<Object> emit(Object chemical, long horizon, boolean required) {
		int[] state = enter(chemical);
		try {
			boolean handled = pipe(chemical);
			Answers answers = null;
			for (Reactor reactor : reactions.find(chemical)) {
				if (reactor == null || reactor.sequence > horizon) {
					break;
				}
				Object result = call(reactor, chemical, answers);
				handled |= result != Receiver.SKIPPED;
				if (result != null && result != Receiver.SKIPPED) {
					answers = (answers != null) ? answers : new Answers(chemical, settings);
					if (answers.await(reactor, result)) {
						break;
					}
				}
			}
			if (required && !handled) {
				missing(chemical);
			}
			return (answers != null) ? answers.finish() : List.of();
		}
		finally {
			state[DEPTH]--;
		}
	}

	/** Emits to the first reaction, and returns its answer. */
	@Nullable Object emitOnce(Object chemical) {
		long horizon = reactions.horizon();
		int[] state = enter(chemical);
		try {
			boolean handled = pipe(chemical);
			for (Reactor reactor : reactions.find(chemical)) {
				if (reactor == null || reactor.sequence > horizon) {
					break;
				}
				Object result = call(reactor, chemical, null);
				if (result != Receiver.SKIPPED) {
					return Answers.isPlain(result) ? result : Answers.only(reactor, result, chemical, settings);
				}
			}
			if (!handled) {
				missing(chemical);
			}
			return null;
		}
		finally {
			state[DEPTH]--;
		}
	}

	List<Outcome> collect(Object chemical, boolean required) {
		long horizon = reactions.horizon();
		int[] state = enter(chemical);
		try {
			boolean handled = pipe(chemical);
			List<Outcome> outcomes = new ArrayList<>();
			boolean halted = false;
			for (Reactor reactor : reactions.find(chemical)) {
				if (halted || reactor == null || reactor.sequence > horizon) {
					break;
				}
				try {
					halted = new Answers(chemical, settings).collect(reactor, outcomes);
				}
				catch (EmitLoopException ex) {
					// Going on at every level of a loop would take time that is
					// exponential in its depth.
					if (state[DEPTH] > 1) {
						throw ex;
					}
					outcomes.add(new Outcome(null, ex));
				}
			}
			if (required && !handled && outcomes.isEmpty()) {
				missing(chemical);
			}
			return Collections.unmodifiableList(outcomes);
		}
		finally {
			state[DEPTH]--;
		}
	}

	/**
	 * Gives a stored chemical to one reaction. Its failure is thrown and its answer
	 * dropped.
	 */
	void replay(Reactor reactor, Object chemical) {
		nested(chemical, () -> Answers.only(reactor, call(reactor, chemical, null), chemical, settings));
	}

	/** Runs a step of an emit, counted against the nesting limit. */
	void nested(Object chemical, Runnable step) {
		int[] state = enter(chemical);
		try {
			step.run();
		}
		finally {
			state[DEPTH]--;
		}
	}

	private int[] enter(Object chemical) {
		int[] state = threadState.get();
		if (state[DEPTH] == maxNesting) {
			throw new EmitLoopException(maxNesting, chemical);
		}
		state[DEPTH]++;
		return state;
	}

	/** Runs the pipes, and tells whether one of them counts as a handler. */
	boolean pipe(Object chemical) {
		long horizon = pipes.horizon();
		return horizon != 0 && pipe(chemical, horizon);
	}

	private boolean pipe(Object chemical, long horizon) {
		boolean handled = false;
		for (Reactor pipe : pipes.find(chemical)) {
			if (pipe == null || pipe.sequence > horizon) {
				break;
			}
			handled |= call(pipe, chemical, null) != Receiver.SKIPPED;
		}
		return handled;
	}

	static @Nullable Object call(Reactor reactor, Object chemical, @Nullable Answers answers) {
		try {
			return reactor.react(chemical);
		}
		catch (Throwable ex) {
			throw (answers != null) ? answers.halted(reactor, ex) : reactor.failure(ex, chemical);
		}
	}

	void missing(Object chemical) {
		String notice = settings.missingHandlersChemical();
		if (notice != null) {
			notice(notice, chemical);
		}
		if (settings.throwOnMissingHandler()) {
			throw new MissingHandlerException(chemical);
		}
	}

	private void notice(String type, Object chemical) {
		int[] state = threadState.get();
		if (state[IN_NOTICE] == 0 && !type.equals(Chemicals.typeOf(chemical))) {
			state[IN_NOTICE] = 1;
			try {
				emit(Chemical.of(type, Map.of("chemical", chemical)), reactions.horizon(), false);
			}
			finally {
				state[IN_NOTICE] = 0;
			}
		}
	}

}
