package dev.organic.delivery.internal.wait;

import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * The step of an emit that starts and cancels a reaction's waits.
 * <p>
 * Reactions do not get chemicals in the order of their emits: an earlier reaction to an
 * order may pay it before this one has seen the order. So taps, which run before any
 * reaction, cancel and take down the moment of an emit. The wait itself starts in the
 * reaction's own place, where a halt or an override can keep it from starting.
 * <p>
 * The store's replay passes no tap. For its sake the subscription takes the cancelling
 * chemicals too.
 */
public final class WaitingCall implements ReactionCall {

	/** The emits that a tap has seen on this thread, the innermost last. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<Deque<Tapped>> tapped = ThreadLocal.withInitial(() -> new ArrayDeque<>(2));

	private final List<Subscription> taps = new CopyOnWriteArrayList<>();

	private final PlasmaParts plasma;

	private final WaitRule rule;

	private final @Nullable FieldPath key;

	private final Predicate<Object> starts;

	private final Predicate<Object> cancels;

	private final Selector unless;

	private final Selector selector;

	private final ReactionWaits waits;

	private final ReactionCall binding;

	/**
	 * Makes one.
	 * @param binding gives what is to wait in a chemical's place
	 */
	public WaitingCall(PlasmaParts plasma, Selector triggers, Selector unless, WaitRule rule, @Nullable FieldPath key,
			ReactionWaits waits, ReactionCall binding) {
		this.binding = binding;
		this.plasma = plasma;
		this.rule = rule;
		this.key = key;
		this.waits = waits;
		this.starts = plasma.matching().testFor(triggers);
		this.cancels = plasma.matching().testFor(unless);
		this.unless = unless;
		this.selector = selector(plasma, triggers, unless);
	}

	/** Returns what its subscription must select. */
	public static Selector selector(PlasmaParts plasma, Selector triggers, Selector unless) {
		return unless.patterns().isEmpty() ? triggers : plasma.matching().anyOf(List.of(triggers, unless));
	}

	/** Opens the taps, just before it is subscribed. */
	public WaitingCall open(ReactionInfo info) {
		if (rule.isRevocable()) {
			// Taps know nothing of a custom matcher.
			boolean indexed = plasma.matching().matcher() == null;
			if (!rule.unless().isEmpty()) {
				ReactionInfo cancelling = info.participant().reaction(info.id() + ":unless");
				taps.add(plasma.registry()
					.tap(cancelling, indexed ? unless : new Selector(Selector.EVERYTHING.patterns(), cancels),
							(chemical) -> {
								cancel(chemical);
								return null;
							}));
				cancelling.describe(ReactionInfo.Description.inline(rule.unless()));
			}
			// It closes first, since what it has seen counts as cancelled already.
			taps.add(0, plasma.registry()
				.tap(info.participant().pipes(), indexed ? selector : Selector.EVERYTHING, this::note));
		}
		return this;
	}

	private Object note(Object chemical) {
		Deque<Tapped> seen = tapped.get();
		int depth = plasma.calls().depth();
		// What is left at this depth belongs to an emit that ended before it came here.
		seen.removeIf((earlier) -> earlier.depth() >= depth);
		seen.add(new Tapped(new WeakReference<>(chemical), depth, starts.test(chemical) ? waits.emission() : null));
		return SKIPPED;
	}

	private void cancel(Object chemical) {
		waits.cancel(ChemicalKeys.require(chemical, Objects.requireNonNull(key)), chemical, waits.emission());
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		Tapped seen = rule.isRevocable() ? take(chemical) : null;
		if (seen == null && cancels.test(chemical)) {
			cancel(chemical);
		}
		if (!rule.unless().isEmpty() && !starts.test(chemical)) {
			return SKIPPED;
		}
		Emission emission = (seen != null) ? seen.emission() : null;
		waits.start(Objects.requireNonNull(binding.receive(chemical)),
				(emission != null) ? emission : waits.emission());
		return null;
	}

	private @Nullable Tapped take(Object chemical) {
		for (Iterator<Tapped> each = tapped.get().descendingIterator(); each.hasNext();) {
			Tapped seen = each.next();
			if (seen.chemical().refersTo(chemical)) {
				each.remove();
				return seen;
			}
		}
		return null;
	}

	@Override
	public boolean takesRestored() {
		return waits.takesRestored();
	}

	/** Closes the taps, and leaves the waits to a newer version of the reaction. */
	public void closeTaps() {
		taps.forEach(Subscription::close);
	}

	@Override
	public void closed() {
		closeTaps();
		waits.close();
	}

	private record Tapped(WeakReference<Object> chemical, int depth, @Nullable Emission emission) {

	}

}
