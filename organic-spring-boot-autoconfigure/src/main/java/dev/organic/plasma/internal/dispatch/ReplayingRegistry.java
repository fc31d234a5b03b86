package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.call.UnfitChemicalException;
import dev.organic.plasma.internal.index.IndexProbe;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.monitor.Rewindable;
import dev.organic.plasma.internal.store.ChemicalStore;
import dev.organic.plasma.internal.store.StoreEntry;

/**
 * Opens subscriptions, and gives each new reaction the stored chemicals that match before
 * any newer one.
 */
public final class ReplayingRegistry
		implements ReactionRegistry, ReplaceableReactions, SubscribedTypes, EmitPreview, Rewindable {

	private final Subscriptions reactions;

	private final Subscriptions pipes;

	private final ChemicalStore store;

	private final Dispatcher dispatcher;

	private final PlasmaMonitor monitor;

	public ReplayingRegistry(Subscriptions reactions, Subscriptions pipes, ChemicalStore store, Dispatcher dispatcher,
			PlasmaMonitor monitor) {
		this.reactions = reactions;
		this.pipes = pipes;
		this.store = store;
		this.dispatcher = dispatcher;
		this.monitor = monitor;
	}

	@Override
	public Subscription subscribe(ReactionInfo info, Selector selector, Function<Subscription, ReactionCall> factory) {
		return open(new IndexedSubscription(reactions, selector, info.id(), info), factory);
	}

	/** As {@link #subscribe}, for a user's function, by which it can be ended too. */
	public Subscription subscribeFunction(Object function, Participant owner, Selector selector,
			Function<Subscription, ReactionCall> factory) {
		Objects.requireNonNull(function, "A reaction must not be null");
		return open(new IndexedSubscription(reactions, selector, function, owner.functions()), factory);
	}

	private Subscription open(IndexedSubscription subscription, Function<Subscription, ReactionCall> factory) {
		ReactionCall call = factory.apply(subscription);
		monitor.subscribed(subscription.info);
		List<IndexProbe> probes = reactions.probesFor(subscription);
		subscription.call = call;
		if (store.ifNone(probes, () -> reactions.add(subscription, probes))) {
			return subscription;
		}
		ReplayGate gate = new ReplayGate(call, subscription);
		subscription.call = gate;
		reactions.add(subscription, probes);
		try {
			replay(subscription, call, (chemical) -> true);
			reactions.redirect(subscription, call);
			return subscription;
		}
		catch (RuntimeException | Error ex) {
			subscription.close();
			throw ex;
		}
		finally {
			gate.open();
		}
	}

	private void replay(IndexedSubscription subscription, @Nullable ReactionCall call, Predicate<Object> wanted) {
		boolean takesRestored = call != null && call.takesRestored();
		for (StoreEntry entry : store.all(subscription.selector)) {
			if (subscription.isOpen() && entry.horizon() < subscription.sequence && entry.isStored()
					&& (takesRestored || !(entry.chemical() instanceof RestoredChemical))
					&& wanted.test(entry.chemical())) {
				if (call != null) {
					call.replaying(entry.chemical(), entry.storedAt());
				}
				replay(subscription, entry);
			}
		}
	}

	/** A row that has outlived its class must not keep the application from starting. */
	private void replay(IndexedSubscription subscription, StoreEntry entry) {
		try {
			dispatcher.resumed(entry.chemical(), entry.sender(), (steps) -> steps.answer(subscription));
		}
		catch (UnfitChemicalException ex) {
			if (!ex.isAbout(entry.chemical())) {
				throw ex;
			}
			Failures.log("Reaction " + subscription.info.id() + " does not get the stored ", entry.chemical(), ex);
		}
	}

	@Override
	public Runnable change(List<ReplaceableReaction> put, List<String> removed) {
		put.forEach((reaction) -> monitor.subscribed(reaction.info()));
		List<IndexedSubscription> added = reactions.change(put, removed);
		return () -> added
			.forEach((each) -> replay(each, each.call, (chemical) -> reactions.appliesTo(each, chemical)));
	}

	@Override
	public Subscription tap(ReactionInfo info, Selector selector, ReactionCall tap) {
		monitor.subscribed(info);
		return openPipe(new IndexedSubscription(pipes, selector, info.id(), info), tap);
	}

	/** Shows a user's function every chemical. It does not count as a handler. */
	public Subscription pipe(Consumer<? super Chemical> pipe, Participant owner) {
		Objects.requireNonNull(pipe, "A pipe must not be null");
		return openPipe(new IndexedSubscription(pipes, Selector.EVERYTHING, pipe, owner.pipes()), (chemical) -> {
			pipe.accept(Chemical.from(chemical));
			return ReactionCall.SKIPPED;
		});
	}

	private Subscription openPipe(IndexedSubscription pipe, ReactionCall call) {
		pipe.call = call;
		pipes.add(pipe, pipes.probesFor(pipe));
		return pipe;
	}

	/** Ends a function's subscriptions to a selector, or to any if that is null. */
	public boolean unsubscribe(Object function, @Nullable Selector selector) {
		return reactions.removeAll(function, selector);
	}

	public boolean unpipe(Consumer<? super Chemical> pipe) {
		return pipes.removeAll(pipe, null);
	}

	@Override
	public Predicate<String> reactedTo() {
		// The index lacks the taps. It has all genes, which may be thousands.
		List<ReactionInfo> others = monitor.reactions()
			.stream()
			.filter((reaction) -> reaction.participant().kind() != Participant.Kind.GENE
					&& reaction.description() != null)
			.toList();
		return (type) -> reactions.mayTake(type) || others.stream().anyMatch((reaction) -> reaction.takes(type));
	}

	@Override
	public boolean asksFor(RestoredChemical chemical) {
		return reactions.names(chemical);
	}

	@Override
	public boolean namesClass(Class<?> type) {
		return reactions.namesClass(type) || pipes.namesClass(type);
	}

	@Override
	public boolean namesType(String type, boolean exactly) {
		return reactions.names(type, exactly) || pipes.names(type, exactly);
	}

	@Override
	public void noticeOnly(Chemical chemical, BiPredicate<Subscription, Participant> chosen) {
		for (IndexedSubscription each : dispatcher.resumed(chemical, dispatcher.emitter(),
				(steps) -> steps.candidates(reactions.horizon()))) {
			try {
				if (chosen.test(each, each.info.participant())) {
					dispatcher.resumed(chemical, dispatcher.emitter(), (steps) -> steps.answer(each));
				}
			}
			catch (RuntimeException ex) {
				Failures.log("Reaction " + each.info.id() + " failed on ", chemical, ex);
			}
		}
	}

	@Override
	public List<Prospect> prospects(Object chemical) {
		return Stream.of(pipes, reactions).flatMap((each) -> each.prospects(chemical).stream()).toList();
	}

	@Override
	public Stream<ChemicalPattern> patterns() {
		return Stream.of(pipes, reactions)
			.flatMap((each) -> each.all().stream())
			.flatMap((each) -> each.selector.patterns().stream());
	}

	@Override
	public List<FunctionJoin> functionJoins() {
		return reactions.all()
			.stream()
			.filter((each) -> !(each.label() instanceof String))
			.flatMap((each) -> Stream.ofNullable(each.join())
				.map((open) -> new FunctionJoin(each.info.id() + ":" + each.sequence, each.selector.patterns(), open)))
			.toList();
	}

	@Override
	public Runnable checkpoint() {
		List<Runnable> steps = List.of(reactions.checkpoint(), pipes.checkpoint());
		return () -> steps.forEach(Runnable::run);
	}

}
