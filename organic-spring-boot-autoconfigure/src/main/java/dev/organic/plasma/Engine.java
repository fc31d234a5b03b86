package dev.organic.plasma;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Actors;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.Failures;
import dev.organic.plasma.internal.Handover;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.Monitor;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.ReactionInfo;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Rule;
import dev.organic.plasma.internal.Selector;
import dev.organic.plasma.internal.StoreJournal;
import dev.organic.plasma.internal.StoredChemical;

/**
 * Puts the subscriptions, the dispatcher and the store together. {@link DefaultPlasma}
 * adds the public calls. An engine speaks for one {@link Actor}; the views of a plasma
 * share all else.
 */
abstract class Engine implements PlasmaCore {

	final Settings settings;

	final Subscriptions reactions;

	final Subscriptions pipes;

	final Dispatcher dispatcher;

	final ChemicalStore store;

	final JournaledStore changes;

	final StartUp startUp;

	/** The question whose pipes this thread is running. */
	@SuppressWarnings("ThreadLocalUsage")
	final ThreadLocal<@Nullable Question> asking;

	private final AtomicInteger pendingEmits;

	private final Actors actors;

	private final Monitor monitor;

	private final Actor actor;

	Engine(Settings settings) {
		this.settings = settings;
		reactions = new Subscriptions(settings.matcher());
		pipes = new Subscriptions(null);
		actors = new Actors();
		monitor = new Monitor(actors);
		actor = actors.application();
		dispatcher = new Dispatcher(reactions, pipes, settings, monitor);
		store = new ChemicalStore(settings);
		changes = new JournaledStore(store);
		startUp = new StartUp();
		asking = new ThreadLocal<>();
		pendingEmits = new AtomicInteger();
	}

	Engine(Engine shared, Actor actor, StartUp startUp) {
		settings = shared.settings;
		reactions = shared.reactions;
		pipes = shared.pipes;
		actors = shared.actors;
		monitor = shared.monitor;
		this.actor = actor;
		dispatcher = shared.dispatcher.from(actor.id());
		store = shared.store;
		changes = shared.changes;
		this.startUp = startUp;
		pendingEmits = shared.pendingEmits;
		asking = shared.asking;
	}

	final List<Object> emit(Object chemical, boolean required) {
		if (startUp.early != null && deferEmit(chemical, required)) {
			return List.of();
		}
		return dispatcher.emit(chemical, reactions.horizon(), required);
	}

	private boolean deferEmit(Object chemical, boolean required) {
		return defer(chemical, () -> dispatcher.emit(chemical, reactions.horizon(), required));
	}

	final @Nullable Object emitToFirst(Object chemical) {
		checkWired(chemical);
		return dispatcher.emitOnce(chemical);
	}

	final boolean isWired() {
		EarlyChemicals held = startUp.early;
		return held == null || held.isWired();
	}

	final void checkWired(Object chemical) {
		if (!isWired()) {
			throw new IllegalStateException("emitOnce cannot get an answer to " + Failures.quoteType(chemical)
					+ " yet, because the reactions are not wired until all beans are made. Call it from a reaction to cell/born.");
		}
	}

	final List<Outcome> collect(Object chemical, boolean required) {
		Runnable late = () -> Failures.log(chemical, CollectingEmit.run(this, chemical, required));
		return defer(chemical, late) ? List.of() : CollectingEmit.run(this, chemical, required);
	}

	final CompletableFuture<List<Object>> emitOffThread(Object chemical) {
		String type = Failures.quoteType(chemical);
		if (pendingEmits.incrementAndGet() > settings.maxPendingEmits()) {
			pendingEmits.decrementAndGet();
			throw new RejectedExecutionException(("%d calls of emitAsync are unfinished, so %s was not emitted. "
					+ "Wait for some, or raise organic.plasma.max-pending-emits.")
				.formatted(settings.maxPendingEmits(), type));
		}
		AsyncEmit emit = new AsyncEmit(chemical, dispatcher, settings, pendingEmits::decrementAndGet);
		now(chemical, () -> emit.start(reactions.horizon()));
		return emit.future();
	}

	/** Runs a delivery now, or as soon as the reactions are wired. */
	final void now(Object chemical, Runnable delivery) {
		if (!defer(chemical, delivery)) {
			delivery.run();
		}
	}

	final List<Object> store(Object chemical, StoreRule rule) {
		EarlyChemicals held = startUp.early;
		int sender = dispatcher.emitter();
		if (held == null) {
			return dispatcher.emit(chemical, changes.add(chemical, sender, rule, reactions::horizon).horizon, false);
		}
		held.checkRoom();
		StoreEntry entry = changes.add(chemical, sender, rule, () -> StoreEntry.UNDELIVERED);
		return held.defer(() -> deliver(entry)) ? List.of() : deliver(entry);
	}

	private List<Object> deliver(StoreEntry entry) {
		return dispatcher.emit(entry.chemical(), store.deliver(entry, reactions::horizon), false);
	}

	final boolean defer(Object chemical, Runnable delivery) {
		EarlyChemicals held = startUp.early;
		if (held == null) {
			return false;
		}
		// What is no chemical is refused now, while the stack still shows who emitted it.
		Chemicals.typeOf(chemical);
		held.checkRoom();
		return held.defer(delivery);
	}

	final Subscription open(Object label, Selector selector, Function<Subscription, Receiver> factory) {
		return open(new Reactor(reactions, selector, Objects.requireNonNull(label, "A reaction must not be null"),
				actor.functions()), factory);
	}

	private Subscription open(Reactor reactor, Function<Subscription, Receiver> factory) {
		Receiver receiver = factory.apply(reactor);
		monitor.subscribed(reactor.info);
		List<Probe> probes = Probe.of(reactor.selector, settings.matcher());
		reactor.receiver = receiver;
		if (store.ifNone(probes, () -> reactions.add(reactor, probes))) {
			return reactor;
		}
		ReplayGate gate = new ReplayGate(receiver, reactor);
		reactor.receiver = gate;
		reactions.add(reactor, probes);
		try {
			replay(reactor, (chemical) -> receiver.takesRestored() || !(chemical instanceof RestoredChemical));
			reactions.redirect(reactor, receiver);
			return reactor;
		}
		catch (RuntimeException | Error ex) {
			reactor.close();
			throw ex;
		}
		finally {
			gate.open();
		}
	}

	private void replay(Reactor reactor, Predicate<Object> wanted) {
		for (StoreEntry entry : store.all(reactor.selector)) {
			if (reactor.receiver != null && entry.horizon < reactor.sequence && entry.isStored()
					&& wanted.test(entry.chemical())) {
				dispatcher.resumed(entry.chemical(), entry.sender, (steps) -> steps.answer(reactor));
			}
		}
	}

	final Subscription openPipe(Object label, ReactionInfo info, Selector selector, Receiver receiver) {
		Reactor reactor = new Reactor(pipes, selector, Objects.requireNonNull(label, "A pipe must not be null"), info);
		reactor.receiver = receiver;
		pipes.add(reactor, Probe.of(selector, null));
		return reactor;
	}

	@Override
	public final Subscription subscribe(ReactionInfo info, Selector selector,
			Function<Subscription, Receiver> receiver) {
		return open(new Reactor(reactions, selector, info.id(), info), receiver);
	}

	@Override
	public final Runnable replaceRules(List<Rule> rules) {
		rules.forEach((rule) -> monitor.subscribed(rule.info()));
		List<Reactor> added = reactions.replace(rules);
		return () -> added.forEach((rule) -> replay(rule, (chemical) -> reactions.appliesTo(rule, chemical)));
	}

	@Override
	public final Subscription tap(ReactionInfo info, Selector selector, Receiver tap) {
		monitor.subscribed(info);
		return openPipe(info.id(), info, selector, tap);
	}

	@Override
	public final Predicate<Object> testFor(Selector selector) {
		return (chemical) -> selector.test(chemical, settings.matcher());
	}

	@Override
	public final boolean mayReactTo(String type) {
		return reactions.mayTake(type) || monitor.reactions().stream().anyMatch((reaction) -> reaction.takes(type));
	}

	@Override
	public final List<Object> announce(Object chemical) {
		return emit(FieldCarrier.unwrap(chemical), false);
	}

	@Override
	public final void notice(Chemical chemical) {
		Failures.log(chemical, collect(chemical, false));
	}

	@Override
	public final Actor sender() {
		return actors.get(Frame.sender(dispatcher.frame()));
	}

	@Override
	public final Actor running() {
		return actors.get(Frame.actor(dispatcher.frame()));
	}

	@Override
	public final @Nullable Object call(ReactionInfo info, Handover handover, Receiver receiver, Object chemical) {
		Reactor reactor = new Reactor(reactions, DefaultPlasma.EVERYTHING, info.id(), info);
		long frame = Frame.of(Frame.depth(dispatcher.frame()), handover.sender().id());
		return dispatcher.in(Frame.running(frame, reactor.actor), () -> {
			Object result;
			try {
				result = monitor.resume(info, receiver, chemical, handover);
			}
			catch (Throwable ex) {
				throw reactor.failure(ex, chemical);
			}
			return Answers.only(reactor, result, chemical, settings);
		});
	}

	@Override
	public final void nested(Object chemical, Runnable step) {
		dispatcher.nested(chemical, (steps) -> {
			step.run();
			return true;
		});
	}

	@Override
	public final Receiver keyedJoin(JoinRule rule, Receiver target) {
		return new KeyedJoin(rule, target, settings, this::notice);
	}

	@Override
	public final void keepIn(StoreJournal journal) {
		changes.attach(journal);
	}

	@Override
	public final List<? extends StoredChemical> stored(Selector selector) {
		return store.all(selector);
	}

	@Override
	public final int storeSize() {
		return store.size();
	}

	@Override
	public final Actors actors() {
		return actors;
	}

	@Override
	public final Actor actor() {
		return actor;
	}

	@Override
	public final Monitor monitor() {
		return monitor;
	}

	@Override
	public final void hold(ChemicalConverter converter) {
		startUp.converter = converter;
		if (startUp.early == null) {
			startUp.early = new EarlyChemicals();
		}
	}

	@Override
	public final void release() {
		EarlyChemicals held = startUp.early;
		if (held != null) {
			held.drain();
			startUp.early = null;
		}
	}

	@Override
	public final int pendingEmits() {
		return pendingEmits.get();
	}

	@Override
	public final Runnable checkpoint() {
		return new Checkpoint(this);
	}

}
