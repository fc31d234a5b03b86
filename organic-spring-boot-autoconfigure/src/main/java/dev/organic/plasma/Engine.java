package dev.organic.plasma;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.Carrier;
import dev.organic.chemical.internal.Chemicals;
import dev.organic.chemical.internal.Restored;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.Failures;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Selector;
import dev.organic.plasma.internal.StoreJournal;
import dev.organic.plasma.internal.StoredChemical;

/**
 * Puts the subscriptions, the dispatcher and the store together. {@link DefaultPlasma}
 * adds the public calls.
 */
abstract class Engine implements PlasmaCore {

	final Settings settings;

	final Subscriptions reactions;

	final Subscriptions pipes = new Subscriptions(null);

	final Dispatcher dispatcher;

	final ChemicalStore store;

	final JournaledStore changes;

	private final AtomicInteger pendingEmits = new AtomicInteger();

	/** Null unless an application is starting. */
	private volatile @Nullable EarlyChemicals early;

	volatile @Nullable ChemicalConverter converter;

	Engine(Settings settings) {
		this.settings = settings;
		this.reactions = new Subscriptions(settings.matcher());
		this.dispatcher = new Dispatcher(reactions, pipes, settings);
		this.store = new ChemicalStore(settings);
		this.changes = new JournaledStore(store);
	}

	final List<Object> emit(Object chemical, boolean required) {
		if (early != null && deferEmit(chemical, required)) {
			return List.of();
		}
		return dispatcher.emit(chemical, reactions.horizon(), required);
	}

	private boolean deferEmit(Object chemical, boolean required) {
		return defer(chemical, () -> dispatcher.emit(chemical, reactions.horizon(), required));
	}

	final @Nullable Object emitToFirst(Object chemical) {
		EarlyChemicals held = early;
		if (held != null && !held.isWired()) {
			throw new IllegalStateException("emitOnce cannot get an answer to " + Failures.quoteType(chemical)
					+ " yet, because the reactions are not wired until all beans are made. Call it from a reaction to cell/born.");
		}
		return dispatcher.emitOnce(chemical);
	}

	final List<Outcome> collect(Object chemical, boolean required) {
		Runnable late = () -> Failures.log(chemical, dispatcher.collect(chemical, required));
		return defer(chemical, late) ? List.of() : dispatcher.collect(chemical, required);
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
		now(chemical, () -> emit.start(reactions));
		return emit.future();
	}

	/** Runs a delivery now, or as soon as the reactions are wired. */
	final void now(Object chemical, Runnable delivery) {
		if (!defer(chemical, delivery)) {
			delivery.run();
		}
	}

	final List<Object> store(Object chemical, StoreRule rule) {
		EarlyChemicals held = early;
		if (held == null) {
			return dispatcher.emit(chemical, changes.add(chemical, rule, reactions::horizon).horizon, false);
		}
		held.checkRoom();
		StoreEntry entry = changes.add(chemical, rule, () -> StoreEntry.UNDELIVERED);
		return held.defer(() -> deliver(entry)) ? List.of() : deliver(entry);
	}

	private List<Object> deliver(StoreEntry entry) {
		return dispatcher.emit(entry.chemical(), store.deliver(entry, reactions::horizon), false);
	}

	private boolean defer(Object chemical, Runnable delivery) {
		EarlyChemicals held = early;
		if (held == null) {
			return false;
		}
		// What is no chemical is refused now, while the stack still shows who emitted it.
		Chemicals.typeOf(chemical);
		held.checkRoom();
		return held.defer(delivery);
	}

	final Subscription open(Object label, Selector selector, Function<Subscription, Receiver> factory) {
		Reactor reactor = new Reactor(reactions, selector,
				Objects.requireNonNull(label, "A reaction must not be null"));
		Receiver receiver = factory.apply(reactor);
		List<Probe> probes = Probe.of(selector, settings.matcher());
		reactor.receiver = receiver;
		if (store.ifNone(probes, () -> reactions.add(reactor, probes))) {
			return reactor;
		}
		ReplayGate gate = new ReplayGate(receiver, reactor);
		reactor.receiver = gate;
		reactions.add(reactor, probes);
		try {
			replay(reactor, receiver.takesRestored());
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

	private void replay(Reactor reactor, boolean restoredToo) {
		for (StoreEntry entry : store.all(reactor.selector)) {
			if (reactor.receiver != null && entry.horizon < reactor.sequence && entry.isStored()
					&& (restoredToo || !(entry.chemical() instanceof Restored))) {
				dispatcher.replay(reactor, entry.chemical());
			}
		}
	}

	final Subscription openPipe(Object label, Selector selector, Receiver receiver) {
		Reactor reactor = new Reactor(pipes, selector, Objects.requireNonNull(label, "A pipe must not be null"));
		reactor.receiver = receiver;
		pipes.add(reactor, Probe.of(selector, null));
		return reactor;
	}

	@Override
	public final Subscription subscribe(String name, Selector selector, Function<Subscription, Receiver> receiver) {
		return open(name, selector, receiver);
	}

	@Override
	public final Subscription tap(String name, Selector selector, Consumer<Object> tap) {
		return openPipe(name, selector, (chemical) -> {
			tap.accept(chemical);
			return null;
		});
	}

	@Override
	public final Predicate<Object> testFor(Selector selector) {
		return (chemical) -> selector.test(chemical, settings.matcher());
	}

	@Override
	public final List<Object> announce(Object chemical) {
		return emit(Carrier.unwrap(chemical), false);
	}

	@Override
	public final void notice(Chemical chemical) {
		Failures.log(chemical, collect(chemical, false));
	}

	@Override
	public final @Nullable Object call(String name, Receiver receiver, Object chemical) {
		Reactor reactor = new Reactor(reactions, DefaultPlasma.EVERYTHING, name);
		reactor.receiver = receiver;
		return Answers.only(reactor, Dispatcher.call(reactor, chemical, null), chemical, settings);
	}

	@Override
	public final void nested(Object chemical, Runnable step) {
		dispatcher.nested(chemical, step);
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
	public final void hold(ChemicalConverter converter) {
		this.converter = converter;
		if (early == null) {
			early = new EarlyChemicals();
		}
	}

	@Override
	public final void release() {
		EarlyChemicals held = early;
		if (held != null) {
			held.drain();
			early = null;
		}
	}

}
