package dev.organic.plasma.internal.monitor;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;

/**
 * What the cell knows of one reaction: how it is subscribed, and what it has been sent.
 */
public final class ReactionInfo {

	/**
	 * Past this many pairs of sender and type, a reaction's further calls are counted
	 * together.
	 */
	private static final int MAX_EDGES = 256;

	private static final Edge[] NO_EDGES = {};

	private final AtomicLong failures = new AtomicLong();

	private final AtomicLong retries = new AtomicLong();

	private final LongAdder runs = new LongAdder();

	private final AtomicInteger unfinished = new AtomicInteger();

	/** A parent and a child context may each have a reaction of this id. */
	private final AtomicInteger subscriptions = new AtomicInteger();

	private final AtomicBoolean known = new AtomicBoolean();

	private final String id;

	private final Participant participant;

	private final boolean onlooker;

	private volatile ReactionInfo principal = this;

	private volatile long failedAt;

	private volatile @Nullable String lastErrorClass;

	private volatile Edge[] edges = NO_EDGES;

	/** Read without a lock: the fields of an edge are final. */
	private @Nullable Edge firstEdge;

	private volatile @Nullable Description description;

	private volatile @Nullable HeldCalls joins;

	private volatile @Nullable HeldCalls waits;

	private volatile @Nullable FieldPath key;

	private volatile @Nullable Wait waitRule;

	private volatile @Nullable Rewindable join;

	private volatile @Nullable MethodInfo method;

	private volatile @Nullable Supplier<Map<String, @Nullable Object>> policy;

	ReactionInfo(String id, Participant participant, boolean onlooker) {
		this.id = id;
		this.participant = participant;
		this.onlooker = onlooker;
	}

	public String id() {
		return id;
	}

	public Participant participant() {
		return participant;
	}

	/** Whether it is a plain pipe, which sees chemicals but is no recipient. */
	public boolean isOnlooker() {
		return onlooker;
	}

	/** Null while it is not subscribed. */
	public @Nullable Description description() {
		return description;
	}

	public ReactionInfo describe(@Nullable Description current) {
		description = current;
		return this;
	}

	public void opened() {
		subscriptions.incrementAndGet();
	}

	/** Forgets the description when its last subscription ends. */
	public void closed() {
		if (subscriptions.decrementAndGet() <= 0) {
			description = null;
		}
	}

	/** Whether its patterns may match chemicals of a type. */
	public boolean takes(String type) {
		Description current = description;
		return current != null && current.patterns().stream().anyMatch((pattern) -> PatternScope.takes(pattern, type));
	}

	public boolean isDeferred() {
		Description current = description;
		return current != null && !current.delivery().equals(Description.INLINE);
	}

	/** Counts the keys that wait, if it is a keyed join. */
	public @Nullable LongSupplier openJoins() {
		HeldCalls open = joins;
		return (open != null && key != null) ? open::count : null;
	}

	/** Null unless it is a join. */
	public @Nullable HeldCalls joins() {
		return joins;
	}

	/** Null unless its calls wait for their time. */
	public @Nullable HeldCalls waits() {
		return waits;
	}

	/** Null unless its calls wait. */
	public @Nullable Wait waitRule() {
		return waitRule;
	}

	public void waitsBy(@Nullable Wait rule, @Nullable HeldCalls held) {
		waitRule = rule;
		waits = held;
	}

	/** The field that each of its chemicals must have. */
	public @Nullable FieldPath key() {
		return key;
	}

	public void keyedBy(@Nullable FieldPath path) {
		key = path;
	}

	/** Tells whether this is the first time. */
	boolean markKnown() {
		return !known.getAndSet(true);
	}

	/** Takes note of the in-memory join that stands before it. */
	public void joinedBy(ReactionCall call) {
		join = (call instanceof Rewindable state) ? state : null;
		holdsJoinsIn((call instanceof HeldCalls open) ? open : null);
	}

	/** Null unless it is a method. */
	public @Nullable MethodInfo method() {
		return method;
	}

	public void declaredBy(MethodInfo declared) {
		method = declared;
	}

	public void governedBy(Supplier<Map<String, @Nullable Object>> described) {
		policy = described;
	}

	/** Its delivery policy as it is in force, or null if its delivery has none. */
	public @Nullable Map<String, @Nullable Object> policy() {
		Supplier<Map<String, @Nullable Object>> described = policy;
		return (described != null) ? described.get() : null;
	}

	public @Nullable Rewindable join() {
		return join;
	}

	public void holdsJoinsIn(@Nullable HeldCalls open) {
		joins = open;
	}

	/** The calls that were committed and have not ended. */
	public AtomicInteger unfinished() {
		return unfinished;
	}

	/** The reaction for which this is a tap, or else this one. */
	public ReactionInfo principal() {
		return principal;
	}

	/** Returns the entry of a tap that works for this reaction, and is counted apart. */
	public ReactionInfo tap(String suffix) {
		ReactionInfo tap = participant.reaction(id + suffix);
		tap.principal = this;
		return tap;
	}

	/** As {@link #tap}, for one that only looks, and is listed nowhere. */
	public ReactionInfo onlooker() {
		ReactionInfo tap = new ReactionInfo(id, participant, true);
		tap.principal = this;
		tap.known.set(true);
		return tap;
	}

	public long calls() {
		return Arrays.stream(edges).mapToLong(Edge::calls).sum();
	}

	public long failures() {
		return failures.get();
	}

	/** Null where a failure has no exception. */
	public @Nullable String lastErrorClass() {
		return lastErrorClass;
	}

	/** The runs of its durable calls that have begun in this instance. */
	public long runs() {
		return runs.sum();
	}

	public void ran() {
		runs.increment();
	}

	public void failed(@Nullable Throwable error) {
		lastErrorClass = (error != null) ? Failures.original(error).getClass().getName() : null;
		failedAt = System.nanoTime();
		failures.incrementAndGet();
	}

	/** Null if it has never failed. */
	public @Nullable Duration sinceLastFailure() {
		return (failures() > 0) ? Duration.ofNanos(System.nanoTime() - failedAt) : null;
	}

	/** The failed runs of durable calls for which another was planned. */
	public long retries() {
		return retries.get();
	}

	public void retried() {
		retries.incrementAndGet();
	}

	public List<Edge> edges() {
		return List.of(edges);
	}

	/** Returns the edge of its first call, which most reactions never leave. */
	@Nullable Edge firstEdge() {
		return firstEdge;
	}

	Edge edgeOf(int sender, PlasmaMonitor.Tally tally, Object chemical, ThreadCounts threads) {
		Edge[] known = edges;
		for (Edge edge : known) {
			if (edge.tally() == tally && edge.sender() == sender) {
				return edge;
			}
		}
		return (known.length > MAX_EDGES) ? known[MAX_EDGES] : addEdge(sender, tally, chemical.getClass(), threads);
	}

	private synchronized Edge addEdge(int sender, PlasmaMonitor.Tally tally, Class<?> type, ThreadCounts threads) {
		Edge[] known = edges;
		for (int i = 0; i < known.length; i++) {
			if (i == MAX_EDGES || (known[i].tally() == tally && known[i].sender() == sender)) {
				return known[i];
			}
		}
		Edge[] grown = Arrays.copyOf(known, known.length + 1);
		grown[known.length] = (known.length < MAX_EDGES)
				? new Edge(sender, tally, Chemicals.isSchemaless(type) ? null : type, threads)
				: new Edge(0, new PlasmaMonitor.Tally(PlasmaMonitor.OTHER, threads), null, threads);
		edges = grown;
		if (known.length == 0) {
			tally.include(grown[0]);
			firstEdge = grown[0];
		}
		return grown[known.length];
	}

	/** How long a reaction's calls wait. */
	public interface Wait {

		/** Completes "The call waits", as in "30m, unless order.paid comes first". */
		String inWords();

		/** Throws what an emit would, if a chemical lacks the moment to wait for. */
		void check(Object chemical, boolean isPart);

	}

	/** How a reaction is subscribed. */
	public record Description(List<ChemicalPattern> patterns, String delivery, int order) {

		public static final String INLINE = "INLINE";

		public static Description inline(List<ChemicalPattern> patterns) {
			return new Description(patterns, INLINE, Integer.MAX_VALUE);
		}

	}

}
