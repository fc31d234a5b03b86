package dev.organic.plasma.internal;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.EmitPreview;
import dev.organic.plasma.internal.dispatch.Emitter;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.dispatch.OpenQuestions;
import dev.organic.plasma.internal.dispatch.ReactionRegistry;
import dev.organic.plasma.internal.dispatch.ReplaceableReactions;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.plasma.internal.dispatch.WiringGate;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.join.KeyedJoins;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.Rewindable;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.plasma.internal.store.StoredChemicals;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Hands the parts of a plasma to the rest of the library, so that a class can ask for
 * just the one that it uses.
 * <p>
 * A user's own implementation of {@link Plasma}, such as a decorator or a mock, has no
 * parts. For it, {@link ForeignPlasma} builds some on its public calls, those that cannot
 * be built so refuse, and the rest come from an empty plasma that stands in.
 */
public final class PlasmaParts {

	private final PlasmaAssembly assembly;

	private final Emitter emitter;

	/** Where a view would go past the user's own object, that object. */
	private final @Nullable Plasma onlyView;

	private final @Nullable ForeignPlasma foreign;

	PlasmaParts(PlasmaAssembly assembly, Emitter emitter, @Nullable Plasma onlyView, @Nullable ForeignPlasma foreign) {
		this.assembly = assembly;
		this.emitter = emitter;
		this.onlyView = onlyView;
		this.foreign = foreign;
	}

	public static PlasmaParts of(Plasma plasma) {
		if (plasma instanceof Source own) {
			return own.parts();
		}
		PlasmaParts standIn = of(Plasma.create());
		return new PlasmaParts(standIn.assembly, standIn.emitter, plasma, new ForeignPlasma(plasma, standIn.monitor()));
	}

	// Subscribing

	public PatternMatching matching() {
		return assembly.matching();
	}

	public ReactionRegistry registry() {
		return (foreign != null) ? foreign : assembly.registry();
	}

	public SubscribedTypes types() {
		return (foreign != null) ? foreign : assembly.registry();
	}

	/** The user is named if a foreign plasma has to refuse a change. */
	public ReplaceableReactions replaceable(String user) {
		return (put, removed) -> own(user).assembly.registry().change(put, removed);
	}

	public KeyedJoins keyedJoins() {
		return assembly.joins().announcingBy(announcer());
	}

	public CellTime time() {
		return assembly.time();
	}

	// Emitting for a sender

	/** Whose view of the plasma this is. */
	public Participant participant() {
		return emitter.participant();
	}

	/** Returns a view that emits and subscribes in a participant's name. */
	public Plasma viewFor(Participant participant) {
		return (onlyView != null) ? onlyView : new DefaultPlasma(assembly, emitter.from(participant));
	}

	public Announcer announcer() {
		return (foreign != null) ? foreign : emitter;
	}

	/** The user is named if a foreign plasma has to refuse a call. */
	public SelectiveEmitter selectiveEmitter(String user) {
		return (foreign != null) ? foreign.refusingEmitter(user) : emitter;
	}

	/** As {@link #selectiveEmitter}, for senders who are known only later. */
	public Function<Participant, SelectiveEmitter> selectiveEmitters(String user) {
		return (sender) -> of(viewFor(sender)).selectiveEmitter(user);
	}

	public HandedOverCalls calls() {
		return assembly.calls();
	}

	public OpenQuestions questions() {
		return emitter.questions();
	}

	// The store

	public StoredChemicals stored() {
		return (foreign != null) ? foreign : assembly.store();
	}

	/** A foreign plasma refuses at once, and names the user. */
	public StoreChanges storeChanges(String user) {
		return own(user).assembly.storeChanges();
	}

	/** A foreign plasma gets no journal. A delegate that is a bean gets it itself. */
	public void keepIn(StoreJournal journal) {
		if (foreign == null) {
			assembly.reportingStore().keepIn(journal);
		}
	}

	// Watching

	public PlasmaMonitor monitor() {
		return assembly.monitor();
	}

	/** A foreign plasma refuses at once, and names the user. */
	public EmitPreview preview(String user) {
		return own(user).assembly.registry();
	}

	public List<EmitPreview.FunctionJoin> functionJoins() {
		return assembly.registry().functionJoins();
	}

	public IntSupplier pendingEmits() {
		return emitter::pendingEmits;
	}

	// Wiring

	public WiringGate gate() {
		return emitter.gate();
	}

	/** Lets the classes in public calls take what can be converted to them. */
	public void convertWith(ChemicalConverter converter) {
		assembly.conversion().use(converter);
	}

	/**
	 * Returns a view that, with the views made from it, keeps what it emits until its own
	 * {@link #gate} is released.
	 */
	public Plasma heldApart() {
		return (foreign != null) ? foreign.plasma() : new DefaultPlasma(assembly, emitter.heldApart());
	}

	/** What a test may change. */
	public Rewindable state() {
		return assembly;
	}

	private PlasmaParts own(String user) {
		if (foreign != null) {
			throw foreign.refusal(user);
		}
		return this;
	}

	/**
	 * A plasma that has parts. It is an interface so that a JDK proxy of one has them
	 * too.
	 */
	public interface Source {

		PlasmaParts parts();

	}

}
