package dev.organic.delivery.internal.wait;

import java.time.Instant;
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
import dev.organic.plasma.internal.time.CellTime;

/**
 * The step of an emit that starts and cancels a reaction's waits.
 * <p>
 * Reactions do not get chemicals in the order of their emits: an earlier reaction to an
 * order may pay it before this one has seen the order. So taps, which run before any
 * reaction, cancel and take down the moment of an emit. The wait itself starts in the
 * reaction's own place, where a halt or an override can keep it from starting. A chemical
 * that starts and cancels does both there.
 * <p>
 * The store's replay passes no tap. For its sake the subscription takes the cancelling
 * chemicals too. Among waits that outlast their reaction, a replayed chemical keeps the
 * place in the order that it had when it was stored.
 */
public final class WaitingCall implements ReactionCall {

	private final TappedEmits<Note> tapped = new TappedEmits<>();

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

	/** The order of the chemical that was replayed last. One thread replays. */
	private long replayed;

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
		if (!rule.unless().isEmpty()) {
			ReactionInfo cancelling = info.tap(":unless");
			tap(cancelling, unless, (chemical) -> {
				if (!starts.test(chemical)) {
					cancel(chemical, waits.emission());
				}
				return null;
			});
			cancelling.describe(ReactionInfo.Description.inline(rule.unless()));
		}
		if (rule.isRevocable()) {
			tap(info.onlooker(), selector, (chemical) -> {
				tapped.put(chemical, new Note(starts.test(chemical) ? waits.emission() : null));
				return SKIPPED;
			});
		}
		return this;
	}

	private void tap(ReactionInfo info, Selector wanted, ReactionCall tap) {
		// The taps' index knows nothing of a custom matcher.
		Selector matched = (plasma.matching().matcher() == null) ? wanted
				: new Selector(Selector.EVERYTHING.patterns(), plasma.matching().testFor(wanted));
		// They close in reverse order, so that no cancel is noted as done that was not.
		taps.add(0, plasma.registry().tap(info, matched, tap));
	}

	private void cancel(Object chemical, Emission emission) {
		waits.cancel(ChemicalKeys.require(chemical, Objects.requireNonNull(key)), chemical, emission);
	}

	@Override
	public void replaying(Object chemical, Instant storedAt) {
		if (rule.isRevocable() && waits.outlastTheReaction()) {
			Emission now = waits.emission();
			CellTime time = plasma.time();
			// The store counts whole milliseconds. In doubt a cancel came first.
			long age = Math.max(0, time.clock().millis() - time.shift() - storedAt.toEpochMilli()) + 1;
			replayed = Math.max(replayed + Emissions.GAP, now.order() - age * 1000);
			tapped.put(chemical, new Note(new Emission(replayed, now.millis())));
		}
	}

	@Override
	public @Nullable Object receive(Object chemical) throws Throwable {
		Note seen = rule.isRevocable() ? tapped.take(chemical) : null;
		boolean cancelling = cancels.test(chemical);
		if (!rule.unless().isEmpty() && !starts.test(chemical)) {
			if (cancelling && (seen == null || seen.emission() != null)) {
				cancel(chemical, emissionOf(seen));
			}
			return SKIPPED;
		}
		Emission emission = emissionOf(seen);
		waits.start(Objects.requireNonNull(binding.receive(chemical)), emission, cancelling);
		return null;
	}

	private Emission emissionOf(@Nullable Note seen) {
		return Objects.requireNonNullElseGet((seen != null) ? seen.emission() : null, waits::emission);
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

	/**
	 * What a tap or the replay has seen.
	 *
	 * @param emission null for a chemical that only cancels, which has been done
	 */
	private record Note(@Nullable Emission emission) {

	}

}
