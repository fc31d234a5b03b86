package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.IndexEntry;
import dev.organic.plasma.internal.index.PatternIndex;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.monitor.ThreadCounts;

/**
 * Runs an emit on the calling thread. This is the hot path.
 * <p>
 * An emit reads the horizon, asks the {@link PatternIndex} for an array of candidates and
 * calls them. It takes no lock and, unless the {@link PlasmaMonitor} is on, writes
 * nothing that another thread reads. Until a reaction answers it allocates nothing:
 * {@link Answers}, and with it all that deals with futures, halts and feedback, is made
 * on the first result that is not null.
 * <p>
 * The thread's {@link EmitFrame} lives in a thread-local {@code long[]}. An array of the
 * JDK's pins no class loader in a pooled thread, and storing a number needs no barrier
 * from the garbage collector. The emit keeps no trail; a loop is named by
 * {@link EmitLoopException} as it unwinds.
 * <p>
 * A plasma has many dispatchers, which differ only in the sender that they sign with and
 * the recipients that they admit.
 */
public final class Dispatcher {

	/**
	 * In the middle of the array, so that no other thread's data shares its cache line.
	 */
	private static final int FRAME = 7;

	private static final int IN_NOTICE = 8;

	/** The thread's place among the {@link ThreadCounts}. */
	private static final int COUNTS = 9;

	/** How often it has emitted without one. */
	private static final int UNPLACED = 10;

	/**
	 * As the sender: whoever's reaction is running on the thread. As the recipient: all.
	 */
	private static final int ANYONE = 0;

	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<long[]> threadState;

	private final Subscriptions reactions;

	private final Subscriptions pipes;

	private final DispatchSettings settings;

	private final PlasmaMonitor monitor;

	private final ThreadCounts threadCounts;

	private final int maxNesting;

	private final int from;

	private final int to;

	public Dispatcher(Subscriptions reactions, Subscriptions pipes, DispatchSettings settings, PlasmaMonitor monitor) {
		this(reactions, pipes, settings, monitor, ThreadLocal.withInitial(() -> new long[18]), ANYONE, ANYONE);
	}

	private Dispatcher(Subscriptions reactions, Subscriptions pipes, DispatchSettings settings, PlasmaMonitor monitor,
			ThreadLocal<long[]> threadState, int from, int to) {
		this.reactions = reactions;
		this.pipes = pipes;
		this.settings = settings;
		this.monitor = monitor;
		threadCounts = monitor.threadCounts();
		maxNesting = settings.maxNesting();
		this.threadState = threadState;
		this.from = from;
		this.to = to;
	}

	Dispatcher from(int sender) {
		return with(sender, ANYONE);
	}

	Dispatcher to(Participant recipient) {
		return with(from, recipient.id());
	}

	private Dispatcher with(int sender, int recipient) {
		return new Dispatcher(reactions, pipes, settings, monitor, threadState, sender, recipient);
	}

	DispatchSettings settings() {
		return settings;
	}

	Participants participants() {
		return monitor.participants();
	}

	/** An emit that begins now reaches the reactions up to this sequence. */
	long horizon() {
		return reactions.horizon();
	}

	long frame() {
		return threadState.get()[FRAME];
	}

	/** Who an emit on this thread would be from. */
	int emitter() {
		return (from != ANYONE) ? from : EmitFrame.participant(frame());
	}

	/**
	 * Emits to the reactions up to a horizon.
	 * @param required whether it is a fault that none matches
	 */
	List<Object> emit(Object chemical, long horizon, boolean required) {
		long[] state = threadState.get();
		long outer = state[FRAME];
		long frame = inside(outer, chemical);
		long[] counts = countsOf(state);
		// Where nothing has to see the chemical first, it is counted with its only call.
		boolean uncounted = counts != null && pipes.horizon() == 0 && !monitor.hasInterceptors();
		try {
			boolean piped = !uncounted && begin(chemical, state, frame, counts, null);
			@Nullable IndexEntry[] candidates = reactions.find(chemical, horizon);
			// Most chemicals have one reaction, and a loop costs as much as calling it.
			if (candidates.length == 1 && candidates[0] instanceof IndexedSubscription only
					&& only.sequence <= horizon) {
				Object result = ReactionCall.SKIPPED;
				try {
					ReactionCall call = callOf(only, chemical);
					if (call != null) {
						boolean withEmit = uncounted;
						uncounted = false;
						result = make(call, only, chemical, state, frame, counts, withEmit);
					}
				}
				catch (Throwable ex) {
					throw only.failure(ex, chemical);
				}
				if (result == ReactionCall.SKIPPED && required && !piped) {
					missing(chemical, state, frame);
				}
				return (result != null && isAnswer(result)) ? answersOf(only, result, chemical) : List.of();
			}
			if (uncounted && counts != null) {
				uncounted = false;
				monitor.emitted(chemical, EmitFrame.sender(frame), counts);
			}
			return emitToAll(candidates, chemical, horizon, state, frame, counts, required && !piped);
		}
		finally {
			state[FRAME] = outer;
			if (uncounted && counts != null) {
				monitor.emitted(chemical, EmitFrame.sender(frame), counts);
			}
		}
	}

	private List<Object> emitToAll(@Nullable IndexEntry[] candidates, Object chemical, long horizon, long[] state,
			long frame, long @Nullable [] counts, boolean required) {
		boolean handled = false;
		Answers answers = null;
		for (IndexEntry candidate : candidates) {
			if (!(candidate instanceof IndexedSubscription subscription) || subscription.sequence > horizon) {
				break;
			}
			Object result;
			try {
				result = react(subscription, chemical, state, frame, counts);
			}
			catch (Throwable ex) {
				throw (answers != null) ? answers.halted(subscription, ex) : subscription.failure(ex, chemical);
			}
			handled |= result != ReactionCall.SKIPPED;
			if (result != null && isAnswer(result)) {
				answers = (answers != null) ? answers : new Answers(chemical, settings);
				if (answers.await(subscription, result)) {
					break;
				}
			}
		}
		if (required && !handled) {
			missing(chemical, state, frame);
		}
		return (answers != null) ? answers.finish() : List.of();
	}

	private static boolean isAnswer(Object result) {
		return result != ReactionCall.SKIPPED && !(result instanceof DeferredOutcome);
	}

	private List<Object> answersOf(IndexedSubscription only, Object result, Object chemical) {
		Answers answers = new Answers(chemical, settings);
		answers.await(only, result);
		return answers.finish();
	}

	/** Emits to the first reaction, and returns its answer. */
	@Nullable Object emitOnce(Object chemical) {
		long horizon = reactions.horizon();
		long[] state = threadState.get();
		long outer = state[FRAME];
		long frame = inside(outer, chemical);
		try {
			long[] counts = countsOf(state);
			boolean handled = begin(chemical, state, frame, counts, null);
			for (IndexEntry candidate : reactions.find(chemical, horizon)) {
				if (!(candidate instanceof IndexedSubscription subscription) || subscription.sequence > horizon) {
					break;
				}
				Object result = call(subscription, chemical, state, frame, counts);
				if (result != ReactionCall.SKIPPED) {
					return Answers.isPlain(result) ? result : Answers.only(subscription, result, chemical, settings);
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

	/** Returns the frame of an emit within another, or refuses one that is too deep. */
	long inside(long outer, Object chemical) {
		if (EmitFrame.depth(outer) == maxNesting) {
			throw new EmitLoopException(maxNesting, chemical);
		}
		return EmitFrame.of(EmitFrame.depth(outer) + 1, (from != ANYONE) ? from : EmitFrame.participant(outer));
	}

	/** Returns where this thread counts, or null if the monitor is off. */
	private long @Nullable [] countsOf(long[] state) {
		if (state[COUNTS] == ThreadCounts.NO_PLACE) {
			if (!monitor.isOn()) {
				return null;
			}
			state[COUNTS] = threadCounts.placeAfter(++state[UNPLACED]);
		}
		return threadCounts.at((int) state[COUNTS]);
	}

	private @Nullable Object react(IndexedSubscription subscription, Object chemical, long[] state, long frame,
			long @Nullable [] counts) throws Throwable {
		ReactionCall call = callOf(subscription, chemical);
		return (call != null) ? make(call, subscription, chemical, state, frame, counts, false) : ReactionCall.SKIPPED;
	}

	private @Nullable ReactionCall callOf(IndexedSubscription subscription, Object chemical) {
		return (to == ANYONE || subscription.participant == to || subscription.info.isOnlooker())
				? subscription.callFor(chemical) : null;
	}

	private @Nullable Object make(ReactionCall call, IndexedSubscription subscription, Object chemical, long[] state,
			long frame, long @Nullable [] counts, boolean withEmit) throws Throwable {
		state[FRAME] = frame | subscription.participant;
		return (counts == null) ? DirectCall.make(call, chemical)
				: monitor.call(subscription.info, call, chemical, EmitFrame.sender(frame), counts, withEmit);
	}

	private @Nullable Object call(IndexedSubscription subscription, Object chemical, long[] state, long frame,
			long @Nullable [] counts) {
		try {
			return react(subscription, chemical, state, frame, counts);
		}
		catch (Throwable ex) {
			throw subscription.failure(ex, chemical);
		}
	}

	/** Counts the emit and runs the pipes. Tells whether one of them is a handler. */
	private boolean begin(Object chemical, long[] state, long frame, long @Nullable [] counts,
			@Nullable Predicate<ReactionInfo> audience) {
		if (counts != null) {
			monitor.emitted(chemical, EmitFrame.sender(frame), counts);
		}
		long horizon = pipes.horizon();
		return horizon != 0 && pipe(chemical, horizon, state, frame, counts, audience);
	}

	private boolean pipe(Object chemical, long horizon, long[] state, long frame, long @Nullable [] counts,
			@Nullable Predicate<ReactionInfo> audience) {
		boolean handled = false;
		for (IndexEntry candidate : pipes.find(chemical, horizon)) {
			if (!(candidate instanceof IndexedSubscription pipe) || pipe.sequence > horizon) {
				break;
			}
			if (audience == null || pipe.info.principal() == pipe.info || audience.test(pipe.info.principal())) {
				handled |= call(pipe, chemical, state, frame,
						pipe.info.isOnlooker() ? null : counts) != ReactionCall.SKIPPED;
			}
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
			throw settings.unmatched(chemical);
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
		long frame = EmitFrame.of(EmitFrame.depth(inside(frame(), chemical)), sender);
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

		private final long @Nullable [] counts = countsOf(state);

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
			return Dispatcher.this.begin(chemical, state, frame, counts, null);
		}

		/** As {@link #begin()}, without the taps of reactions that are left out. */
		void begin(Predicate<ReactionInfo> audience) {
			Dispatcher.this.begin(chemical, state, frame, counts, audience);
		}

		List<IndexedSubscription> candidates(long horizon) {
			List<IndexedSubscription> candidates = new ArrayList<>(2);
			for (IndexEntry candidate : reactions.find(chemical, horizon)) {
				if (!(candidate instanceof IndexedSubscription subscription) || subscription.sequence > horizon) {
					break;
				}
				candidates.add(subscription);
			}
			return candidates;
		}

		@Nullable Object react(IndexedSubscription subscription) throws Throwable {
			return Dispatcher.this.react(subscription, chemical, state, frame, counts);
		}

		/** Runs one reaction, and throws its failure as an emit would. */
		@Nullable Object call(IndexedSubscription subscription) {
			return Dispatcher.this.call(subscription, chemical, state, frame, counts);
		}

		/** Runs one reaction to its answer, and throws its failure as an emit would. */
		@Nullable Object answer(IndexedSubscription subscription) {
			Object result = call(subscription);
			return Answers.isPlain(result) ? result : Answers.only(subscription, result, chemical, settings);
		}

		boolean isOutermost() {
			return EmitFrame.depth(frame) == 1;
		}

		void missing() {
			Dispatcher.this.missing(chemical, state, frame);
		}

	}

}
