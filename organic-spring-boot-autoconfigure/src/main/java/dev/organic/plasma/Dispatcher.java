package dev.organic.plasma;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Monitor;
import dev.organic.plasma.internal.Receiver;

/**
 * Runs an emit on the calling thread. This is the hot path.
 * <p>
 * An emit reads the horizon, asks the {@link PatternIndex} for an array of candidates and
 * calls them. It takes no lock and, unless the {@link Monitor} is on, writes nothing that
 * another thread reads. Until a reaction answers it allocates nothing: {@link Answers},
 * and with it all that deals with futures, halts and feedback, is made on the first
 * result that is not null.
 * <p>
 * The thread's {@link Frame} lives in a thread-local {@code long[]}. An array of the
 * JDK's pins no class loader in a pooled thread, and storing a number needs no barrier
 * from the garbage collector. The emit keeps no trail; a loop is named by
 * {@link EmitLoopException} as it unwinds.
 * <p>
 * A plasma has many dispatchers, which differ only in the sender that they sign with and
 * the recipients that they admit.
 */
final class Dispatcher {

	/**
	 * In the middle of the array, so that no other thread's data shares its cache line.
	 */
	private static final int FRAME = 7;

	private static final int IN_NOTICE = 8;

	/**
	 * As the sender: whoever's reaction is running on the thread. As the recipient: all.
	 */
	private static final int ANYONE = 0;

	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<long[]> threadState;

	private final Subscriptions reactions;

	private final Subscriptions pipes;

	private final Settings settings;

	private final Monitor monitor;

	private final int maxNesting;

	private final int from;

	private final int to;

	Dispatcher(Subscriptions reactions, Subscriptions pipes, Settings settings, Monitor monitor) {
		this(reactions, pipes, settings, monitor, ThreadLocal.withInitial(() -> new long[16]), ANYONE, ANYONE);
	}

	private Dispatcher(Subscriptions reactions, Subscriptions pipes, Settings settings, Monitor monitor,
			ThreadLocal<long[]> threadState, int from, int to) {
		this.reactions = reactions;
		this.pipes = pipes;
		this.settings = settings;
		this.monitor = monitor;
		maxNesting = settings.maxNesting();
		this.threadState = threadState;
		this.from = from;
		this.to = to;
	}

	Dispatcher from(int sender) {
		return with(sender, ANYONE);
	}

	Dispatcher to(Actor recipient) {
		return with(from, recipient.id());
	}

	private Dispatcher with(int sender, int recipient) {
		return new Dispatcher(reactions, pipes, settings, monitor, threadState, sender, recipient);
	}

	long frame() {
		return threadState.get()[FRAME];
	}

	/** Who an emit on this thread would be from. */
	int emitter() {
		return (from != ANYONE) ? from : Frame.actor(frame());
	}

	/**
	 * Emits to the reactions up to a horizon.
	 * @param required whether it is a fault that none matches
	 */
	List<Object> emit(Object chemical, long horizon, boolean required) {
		long[] state = threadState.get();
		long outer = state[FRAME];
		long frame = inside(outer, chemical);
		try {
			Monitor.Tally tally = monitor.emitted(chemical, Frame.sender(frame));
			boolean handled = pipe(chemical, state, frame, tally);
			Answers answers = null;
			for (Reactor reactor : reactions.find(chemical, horizon)) {
				if (reactor == null || reactor.sequence > horizon) {
					break;
				}
				Object result;
				try {
					result = react(reactor, chemical, state, frame, tally);
				}
				catch (Throwable ex) {
					throw (answers != null) ? answers.halted(reactor, ex) : reactor.failure(ex, chemical);
				}
				handled |= result != Receiver.SKIPPED;
				if (result != null && result != Receiver.SKIPPED) {
					answers = (answers != null) ? answers : new Answers(chemical, settings);
					if (answers.await(reactor, result)) {
						break;
					}
				}
			}
			if (required && !handled) {
				missing(chemical, state, frame);
			}
			return (answers != null) ? answers.finish() : List.of();
		}
		finally {
			state[FRAME] = outer;
		}
	}

	/** Emits to the first reaction, and returns its answer. */
	@Nullable Object emitOnce(Object chemical) {
		long horizon = reactions.horizon();
		long[] state = threadState.get();
		long outer = state[FRAME];
		long frame = inside(outer, chemical);
		try {
			Monitor.Tally tally = monitor.emitted(chemical, Frame.sender(frame));
			boolean handled = pipe(chemical, state, frame, tally);
			for (Reactor reactor : reactions.find(chemical, horizon)) {
				if (reactor == null || reactor.sequence > horizon) {
					break;
				}
				Object result = call(reactor, chemical, state, frame, tally);
				if (result != Receiver.SKIPPED) {
					return Answers.isPlain(result) ? result : Answers.only(reactor, result, chemical, settings);
				}
			}
			if (!handled) {
				missing(chemical, state, frame);
			}
			return null;
		}
		finally {
			state[FRAME] = outer;
		}
	}

	private long inside(long outer, Object chemical) {
		if (Frame.depth(outer) == maxNesting) {
			throw new EmitLoopException(maxNesting, chemical);
		}
		return Frame.of(Frame.depth(outer) + 1, (from != ANYONE) ? from : Frame.actor(outer));
	}

	private @Nullable Object react(Reactor reactor, Object chemical, long[] state, long frame,
			Monitor.@Nullable Tally tally) throws Throwable {
		Receiver receiver = (to == ANYONE || reactor.actor == to || reactor.info.isOnlooker())
				? reactor.receiverOf(chemical) : null;
		if (receiver == null) {
			return Receiver.SKIPPED;
		}
		state[FRAME] = frame | reactor.actor;
		return (tally == null) ? receiver.receive(chemical)
				: monitor.call(reactor.info, receiver, chemical, tally, Frame.sender(frame));
	}

	private @Nullable Object call(Reactor reactor, Object chemical, long[] state, long frame,
			Monitor.@Nullable Tally tally) {
		try {
			return react(reactor, chemical, state, frame, tally);
		}
		catch (Throwable ex) {
			throw reactor.failure(ex, chemical);
		}
	}

	/** Runs the pipes, and tells whether one of them counts as a handler. */
	private boolean pipe(Object chemical, long[] state, long frame, Monitor.@Nullable Tally tally) {
		long horizon = this.pipes.horizon();
		return horizon != 0 && pipe(chemical, horizon, state, frame, tally);
	}

	private boolean pipe(Object chemical, long horizon, long[] state, long frame, Monitor.@Nullable Tally tally) {
		boolean handled = false;
		for (Reactor pipe : pipes.find(chemical, horizon)) {
			if (pipe == null || pipe.sequence > horizon) {
				break;
			}
			handled |= call(pipe, chemical, state, frame, pipe.info.isOnlooker() ? null : tally) != Receiver.SKIPPED;
		}
		return handled;
	}

	private void missing(Object chemical, long[] state, long frame) {
		monitor.unhandled(chemical);
		String type = settings.missingHandlersChemical();
		if (type != null && state[IN_NOTICE] == 0 && !type.equals(Chemicals.typeOf(chemical))) {
			state[IN_NOTICE] = 1;
			state[FRAME] = frame;
			try {
				from(ANYONE).emit(Chemical.of(type, Map.of("chemical", chemical)), reactions.horizon(), false);
			}
			finally {
				state[IN_NOTICE] = 0;
			}
		}
		if (settings.throwOnMissingHandler()) {
			throw new MissingHandlerException(chemical);
		}
	}

	/**
	 * Runs steps of an emit that is not a plain one, counted against the nesting limit.
	 */
	<T extends @Nullable Object> T nested(Object chemical, Function<Steps, T> steps) {
		long frame = inside(frame(), chemical);
		return in(frame, () -> steps.apply(new Steps(chemical, frame)));
	}

	/** As {@link #nested}, for a chemical that was sent earlier. */
	<T extends @Nullable Object> T resumed(Object chemical, int sender, Function<Steps, T> steps) {
		long frame = Frame.of(Frame.depth(inside(frame(), chemical)), sender);
		return in(frame, () -> steps.apply(new Steps(chemical, frame)));
	}

	<T extends @Nullable Object> T in(long frame, Supplier<T> work) {
		long[] state = threadState.get();
		long outer = state[FRAME];
		state[FRAME] = frame;
		try {
			return work.get();
		}
		finally {
			state[FRAME] = outer;
		}
	}

	/**
	 * The parts of an emit, for those who put them together in another way. Only its own
	 * thread may use it.
	 */
	final class Steps {

		private final long[] state = threadState.get();

		private final Object chemical;

		private final long frame;

		private Steps(Object chemical, long frame) {
			this.chemical = chemical;
			this.frame = frame;
		}

		/**
		 * Counts the chemical and runs the pipes. Tells whether one of them counts as a
		 * handler.
		 */
		boolean begin() {
			return pipe(chemical, state, frame, monitor.emitted(chemical, Frame.sender(frame)));
		}

		List<Reactor> candidates(long horizon) {
			List<Reactor> candidates = new ArrayList<>(2);
			for (Reactor reactor : reactions.find(chemical, horizon)) {
				if (reactor == null || reactor.sequence > horizon) {
					break;
				}
				candidates.add(reactor);
			}
			return candidates;
		}

		@Nullable Object react(Reactor reactor) throws Throwable {
			return Dispatcher.this.react(reactor, chemical, state, frame, monitor.tallyOf(chemical));
		}

		/** Runs one reaction, and throws its failure as an emit would. */
		@Nullable Object call(Reactor reactor) {
			return Dispatcher.this.call(reactor, chemical, state, frame, monitor.tallyOf(chemical));
		}

		/** Runs one reaction to its answer, and throws its failure as an emit would. */
		@Nullable Object answer(Reactor reactor) {
			Object result = call(reactor);
			return Answers.isPlain(result) ? result : Answers.only(reactor, result, chemical, settings);
		}

		boolean isOutermost() {
			return Frame.depth(frame) == 1;
		}

		void missing() {
			Dispatcher.this.missing(chemical, state, frame);
		}

	}

}
