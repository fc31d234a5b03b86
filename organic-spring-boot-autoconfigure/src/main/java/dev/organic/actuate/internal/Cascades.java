package dev.organic.actuate.internal;

import java.lang.ref.WeakReference;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Interceptor;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Keeps the last cascades as trees: a chemical, the reactions that it reached, and what
 * each of those emitted. It keeps types and the classes of errors, never a chemical. A
 * deferred call finds its place again by a token in its handover.
 */
public final class Cascades implements Interceptor {

	private static final int MAX_NODES = 500;

	private static final String TOKEN = "organic.trace";

	private final String instance = UUID.randomUUID().toString().substring(0, 8);

	/** The step that the thread is in. Null between cascades. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable Step> running = new ThreadLocal<>();

	/**
	 * The thread's latest emit outside any reaction. Weak, so that a pooled thread pins
	 * nothing.
	 */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable WeakReference<Emit>> outermost = new ThreadLocal<>();

	/** Guards itself. Each cascade guards its own nodes. */
	private final TreeMap<Long, Cascade> kept = new TreeMap<>();

	private final int size;

	private long count;

	public Cascades(int size) {
		this.size = size;
	}

	@Override
	public void emitted(Object chemical, Participant sender) {
		begin(chemical, sender);
	}

	private Emit begin(Object chemical, Participant sender) {
		Step parent = running.get();
		Cascade cascade = (parent != null) ? parent.cascade : newCascade();
		Emit emit = new Emit(cascade, Outline.shorten(Chemicals.typeOf(chemical), 255), sender.name(),
				System.identityHashCode(chemical), new ArrayList<>(1));
		cascade.add((parent != null) ? parent.emitted : cascade.roots, emit);
		if (parent != null) {
			parent.latest = emit;
		}
		else {
			outermost.set(new WeakReference<>(emit));
		}
		return emit;
	}

	private Cascade newCascade() {
		synchronized (kept) {
			Cascade cascade = new Cascade(++count);
			kept.put(cascade.id, cascade);
			if (kept.size() > size) {
				kept.pollFirstEntry();
			}
			return cascade;
		}
	}

	@Override
	public void handOver(Map<String, String> context) {
		Step step = running.get();
		if (step != null) {
			String token = instance + "/" + step.cascade.id + "/" + step.number;
			context.put(TOKEN, token);
		}
	}

	@Override
	public @Nullable Object around(Hop hop, ReactionCall next) throws Throwable {
		Step outer = running.get();
		Step handedOver = (hop.context() != null) ? find(hop.context().get(TOKEN)) : null;
		Step step = (handedOver != null) ? handedOver : newStep(hop, outer);
		long start = System.nanoTime();
		running.set(step);
		try {
			Object result = next.receive(hop.chemical());
			if (!hop.isHandover()) {
				PlasmaMonitor.whenSettled(result, (error) -> step.end(start, error));
			}
			return result;
		}
		catch (Throwable ex) {
			step.end(start, ex);
			throw ex;
		}
		finally {
			running.set(outer);
		}
	}

	/** A replay, and a call that was handed over elsewhere, have no emit here yet. */
	private Step newStep(Hop hop, @Nullable Step outer) {
		WeakReference<Emit> root = outermost.get();
		Emit latest = (outer != null) ? outer.latest : (root != null) ? root.get() : null;
		Emit emit = (latest != null && latest.identity() == System.identityHashCode(hop.chemical())) ? latest
				: begin(hop.chemical(), hop.sender());
		synchronized (emit.cascade()) {
			Step step = new Step(emit.cascade(), hop.reaction(), emit.cascade().steps.size());
			if (emit.cascade().add(emit.steps(), step)) {
				emit.cascade().steps.add(step);
			}
			return step;
		}
	}

	private @Nullable Step find(@Nullable String token) {
		if (token == null || !token.matches(instance + "/[0-9]{1,18}/[0-9]{1,9}")) {
			return null;
		}
		String[] parts = token.split("/", -1);
		Cascade cascade;
		synchronized (kept) {
			cascade = kept.get(Long.valueOf(parts[1]));
		}
		return (cascade != null) ? cascade.step(Integer.parseInt(parts[2])) : null;
	}

	List<Trace> recent() {
		List<Cascade> cascades;
		synchronized (kept) {
			cascades = List.copyOf(kept.descendingMap().values());
		}
		return cascades.stream().flatMap((cascade) -> cascade.view().stream()).toList();
	}

	/**
	 * One cascade.
	 *
	 * @param truncated whether it had more nodes than are kept
	 */
	public record Trace(long id, Instant at, boolean truncated, Emitted chemical) {
	}

	/** A chemical, and the reactions that it reached. */
	public record Emitted(String type, String sender, List<Reacted> reactions) {
	}

	/**
	 * One call.
	 *
	 * @param micros how long it took, with what it emitted; null until it has ended
	 */
	public record Reacted(String reaction, String delivery, @Nullable Long micros, @Nullable String error,
			List<Emitted> emitted) {
	}

	private record Emit(Cascade cascade, String type, String sender, int identity, List<Step> steps) {

		Emitted view() {
			return new Emitted(type, sender, steps.stream().map(Step::view).toList());
		}

	}

	private static final class Cascade {

		private final Instant at = Instant.now();

		private final List<Emit> roots = new ArrayList<>(1);

		private final List<Step> steps = new ArrayList<>();

		private final long id;

		private int nodes;

		Cascade(long id) {
			this.id = id;
		}

		synchronized <T> boolean add(List<T> siblings, T node) {
			nodes = Math.min(nodes + 1, MAX_NODES + 1);
			return nodes <= MAX_NODES && siblings.add(node);
		}

		synchronized @Nullable Step step(int number) {
			return (number < steps.size()) ? steps.get(number) : null;
		}

		synchronized List<Trace> view() {
			return roots.stream().map((root) -> new Trace(id, at, nodes > MAX_NODES, root.view())).toList();
		}

	}

	private static final class Step {

		private final List<Emit> emitted = new ArrayList<>(0);

		private final Cascade cascade;

		private final String reaction;

		private final String delivery;

		private final int number;

		private volatile @Nullable Emit latest;

		private volatile @Nullable Long micros;

		private volatile @Nullable String error;

		Step(Cascade cascade, ReactionInfo reaction, int number) {
			ReactionInfo.Description description = reaction.description();
			this.cascade = cascade;
			this.reaction = reaction.id();
			this.delivery = (description != null) ? description.delivery() : ReactionInfo.Description.INLINE;
			this.number = number;
		}

		void end(long start, @Nullable Throwable failure) {
			error = (failure != null) ? failure.getClass().getName() : null;
			micros = (System.nanoTime() - start) / 1000;
		}

		Reacted view() {
			return new Reacted(reaction, delivery, micros, error, emitted.stream().map(Emit::view).toList());
		}

	}

}
