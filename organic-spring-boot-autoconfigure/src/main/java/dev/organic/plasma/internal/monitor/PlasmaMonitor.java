package dev.organic.plasma.internal.monitor;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * Counts what passes through a plasma, and runs its {@link Interceptor}s. It is off until
 * something asks for it, and an emit then pays one read for it.
 */
public final class PlasmaMonitor {

	/** Stands for all the names past a limit. */
	public static final String OTHER = "(other)";

	private static final int MAX_TYPES = 500;

	private static final int MAX_TYPE_LENGTH = 255;

	private static final int CLASSES = 512;

	private final Map<String, Tally> types = new ConcurrentHashMap<>();

	/** A fixed cache, written without a lock: an entry's fields are final. */
	private final @Nullable ByClass[] classes = new ByClass[CLASSES];

	private final List<Consumer<Tally>> listeners = new CopyOnWriteArrayList<>();

	private final List<Consumer<ReactionInfo>> reactionListeners = new CopyOnWriteArrayList<>();

	private final Queue<ReactionInfo> reactions = new ConcurrentLinkedQueue<>();

	private final Participants participants = new Participants();

	private final ThreadCounts threadCounts = new ThreadCounts();

	private volatile Interceptor[] interceptors = {};

	private volatile boolean intercepted;

	private volatile boolean on;

	public Participants participants() {
		return participants;
	}

	public void start() {
		on = true;
	}

	public synchronized void intercept(Interceptor interceptor) {
		interceptors = Stream.concat(Arrays.stream(interceptors), Stream.of(interceptor)).toArray(Interceptor[]::new);
		intercepted = true;
		start();
	}

	/** Tells of each type, now or when it is first seen. It may be told of one twice. */
	public void onType(Consumer<Tally> listener) {
		listeners.add(listener);
		tallies().forEach(listener);
	}

	/** Takes note of a reaction that is being subscribed. */
	public void subscribed(ReactionInfo reaction) {
		if (reaction.markKnown()) {
			reactions.add(reaction);
			reactionListeners.forEach((listener) -> listener.accept(reaction));
		}
	}

	/** As {@link #onType}, for each reaction. */
	public void onReaction(Consumer<ReactionInfo> listener) {
		reactionListeners.add(listener);
		reactions.forEach(listener);
	}

	/** Lists the reactions that were ever subscribed, in that order. */
	public Collection<ReactionInfo> reactions() {
		return reactions;
	}

	public Collection<Tally> tallies() {
		return types.values();
	}

	public boolean isOn() {
		return on;
	}

	public boolean hasInterceptors() {
		return intercepted;
	}

	public ThreadCounts threadCounts() {
		return threadCounts;
	}

	/**
	 * Counts an emit, and shows it to the interceptors.
	 * @param counts the calling thread's
	 */
	public void emitted(Object chemical, int sender, long[] counts) {
		find(chemical).alone.increment(counts);
		for (Interceptor interceptor : interceptors) {
			interceptor.emitted(chemical, participants.get(sender));
		}
	}

	public void unhandled(Object chemical) {
		if (on) {
			find(chemical).unhandled.increment();
		}
	}

	private Tally find(Object chemical) {
		Class<?> type = chemical.getClass();
		ByClass cached = classes[type.hashCode() & (CLASSES - 1)];
		return (cached != null && cached.type() == type) ? cached.tally() : findByName(chemical);
	}

	private Tally findByName(Object chemical) {
		// A reaction may have taken the type out of a map.
		String type = Chemicals.isChemical(chemical) ? Chemicals.typeOf(chemical) : OTHER;
		Tally tally = types.get(type);
		if (tally == null) {
			tally = add((types.size() < MAX_TYPES && type.length() <= MAX_TYPE_LENGTH) ? type : OTHER);
		}
		int slot = chemical.getClass().hashCode() & (CLASSES - 1);
		if (classes[slot] == null && !Chemicals.isSchemaless(chemical.getClass())) {
			classes[slot] = new ByClass(chemical.getClass(), tally);
		}
		return tally;
	}

	private Tally add(String type) {
		Tally known = types.get(type);
		if (known != null) {
			return known;
		}
		Tally tally = types.computeIfAbsent(type, (name) -> new Tally(name, threadCounts));
		listeners.forEach((listener) -> listener.accept(tally));
		return tally;
	}

	/**
	 * Calls a reaction inside an emit, and counts the call unless it is declined.
	 * @param withEmit whether to count the emit with it, which saves looking its type up.
	 * There must be no interceptors then.
	 */
	public @Nullable Object call(ReactionInfo reaction, ReactionCall call, Object chemical, int sender, long[] counts,
			boolean withEmit) throws Throwable {
		Edge usual = reaction.firstEdge();
		if (usual != null && usual.takes(chemical, sender) && call instanceof DirectCall
				&& (withEmit || !intercepted)) {
			// A direct call is never declined, so it can be counted first.
			usual.count(counts, withEmit);
			return watch(reaction, call, chemical);
		}
		return callAndCount(reaction, call, chemical, sender, counts, withEmit);
	}

	private @Nullable Object callAndCount(ReactionInfo reaction, ReactionCall call, Object chemical, int sender,
			long[] counts, boolean withEmit) throws Throwable {
		Tally tally = find(chemical);
		if (withEmit) {
			tally.alone.increment(counts);
		}
		Object result = null;
		try {
			result = !intercepted ? watch(reaction, call, chemical)
					: intercept(0, new Interceptor.Hop(reaction, chemical, participants.get(sender), null), call);
			return result;
		}
		finally {
			if (result != ReactionCall.SKIPPED) {
				reaction.edgeOf(sender, tally, chemical, threadCounts).count(counts, false);
			}
		}
	}

	/** Calls a reaction that was handed its chemical earlier, and was counted then. */
	public @Nullable Object resume(ReactionInfo reaction, ReactionCall call, Object chemical, Handover handover)
			throws Throwable {
		return !intercepted ? watch(reaction, call, chemical)
				: intercept(0, new Interceptor.Hop(reaction, chemical, handover.sender(), handover.context()), call);
	}

	public Handover handOver(Participant sender) {
		Map<String, String> context = (interceptors.length == 0) ? Map.of() : new LinkedHashMap<>();
		for (Interceptor interceptor : interceptors) {
			interceptor.handOver(context);
		}
		return new Handover(sender, context);
	}

	private @Nullable Object intercept(int position, Interceptor.Hop hop, ReactionCall call) throws Throwable {
		Interceptor[] all = interceptors;
		return (position == all.length) ? watch(hop.reaction(), call, hop.chemical())
				: all[position].around(hop, (chemical) -> intercept(position + 1, hop, call));
	}

	private static @Nullable Object watch(ReactionInfo reaction, ReactionCall call, Object chemical) throws Throwable {
		try {
			Object result = DirectCall.make(call, chemical);
			if (result != null) {
				whenSettled(result, (error) -> {
					if (error != null) {
						reaction.failed(error);
					}
				});
			}
			return result;
		}
		catch (Throwable ex) {
			reaction.failed(ex);
			throw ex;
		}
	}

	/**
	 * Hands on the failure that a reaction's result comes to, or null, once that is
	 * known.
	 */
	public static void whenSettled(@Nullable Object result, Consumer<@Nullable Throwable> action) {
		if (result instanceof CompletionStage<?> pending) {
			var unused = pending.whenComplete((value, error) -> action.accept((error != null) ? Failures.unwrap(error)
					: (value instanceof PendingFeedback.Reported reported) ? reported.error() : null));
		}
		else {
			action.accept(null);
		}
	}

	/** The counts of one type. */
	public static final class Tally {

		/** The emits that no edge has counted with a call. */
		private final Count alone;

		private final Queue<Edge> edges = new ConcurrentLinkedQueue<>();

		private final LongAdder unhandled = new LongAdder();

		private final String type;

		Tally(String type, ThreadCounts threads) {
			this.alone = new Count(threads);
			this.type = type;
		}

		public String type() {
			return type;
		}

		public long emitted() {
			return alone.sum() + edges.stream().mapToLong(Edge::sum).sum();
		}

		/** Takes note of an edge that may count its emits. */
		void include(Edge edge) {
			edges.add(edge);
		}

		/** The emits that no reaction matched. */
		public long unhandled() {
			return unhandled.sum();
		}

	}

	private record ByClass(Class<?> type, Tally tally) {
	}

}
