package dev.organic.plasma.internal;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.MissingHandlerException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;

/**
 * Wires reactions into a user's own implementation of {@link Plasma}, such as a decorator
 * or a mock. Its public calls offer no way to keep early chemicals, or to learn when one
 * was stored.
 */
record ForeignCore(Plasma plasma, PlasmaCore standIn) implements PlasmaCore {

	private static final ChemicalPattern EVERYTHING = ChemicalPattern.of(Object.class);

	@Override
	public Subscription subscribe(ReactionInfo info, Selector selector, Function<Subscription, Receiver> factory) {
		CompletableFuture<@Nullable Subscription> opened = new CompletableFuture<>();
		Subscription subscription = () -> {
			var unused = opened.thenAccept((open) -> Optional.ofNullable(open).ifPresent(Subscription::close));
		};
		Receiver receiver = factory.apply(subscription);
		boolean single = selector.patterns().size() == 1 && selector.guard() == null;
		opened.complete(plasma.answer(single ? selector.patterns().get(0) : EVERYTHING, (view) -> {
			Object chemical = FieldCarrier.unwrap(view);
			try {
				Object result = (single || selector.test(chemical, null)) ? receiver.receive(chemical) : null;
				return (result != Receiver.SKIPPED && !(result instanceof Deferred)) ? result : null;
			}
			catch (Throwable ex) {
				throw Failures.unchecked(ex, info.id(), chemical);
			}
		}));
		info.actor().opened(subscription);
		monitor().subscribed(info);
		return subscription;
	}

	@Override
	public Subscription tap(ReactionInfo info, Selector selector, Receiver tap) {
		Consumer<Chemical> pipe = (view) -> {
			if (selector.test(FieldCarrier.unwrap(view), null)) {
				try {
					tap.receive(FieldCarrier.unwrap(view));
				}
				catch (Throwable ex) {
					throw Failures.unchecked(ex, info.id(), view);
				}
			}
		};
		plasma.pipe(pipe);
		return () -> plasma.unpipe(pipe);
	}

	@Override
	public Predicate<Object> testFor(Selector selector) {
		return (chemical) -> selector.test(chemical, null);
	}

	@Override
	public List<Object> announce(Object chemical) {
		return unlessMissing(chemical, plasma::emit);
	}

	@Override
	public void notice(Chemical chemical) {
		Failures.log(chemical, unlessMissing(chemical, plasma::emitAndCollect));
	}

	@Override
	public @Nullable Object call(ReactionInfo info, Handover handover, Receiver receiver, Object chemical) {
		return standIn.call(info, handover, receiver, chemical);
	}

	@Override
	public void nested(Object chemical, Runnable step) {
		standIn.nested(chemical, step);
	}

	@Override
	public Receiver keyedJoin(JoinRule rule, Receiver target) {
		Plasma notices = Plasma.create();
		notices.pipe(this::notice);
		return PlasmaCore.of(notices).keyedJoin(rule, target);
	}

	@Override
	public void keepIn(StoreJournal journal) {
		// A delegate that is a bean gets the journal in its own right.
	}

	private static <T> List<T> unlessMissing(Object chemical, Function<Object, List<T>> emit) {
		try {
			return emit.apply(chemical);
		}
		catch (MissingHandlerException ex) {
			if (ex.chemical() != FieldCarrier.unwrap(chemical)) {
				throw ex;
			}
			return List.of();
		}
	}

	@Override
	public List<? extends StoredChemical> stored(Selector selector) {
		return plasma.getAll(EVERYTHING)
			.stream()
			.map(FieldCarrier::unwrap)
			.filter(testFor(selector))
			.map((chemical) -> new Undated(chemical, Instant.EPOCH, null, 0, true))
			.toList();
	}

	@Override
	public void hold(ChemicalConverter converter) {
		// A delegate that is a bean is held in its own right.
	}

	@Override
	public void release() {
		// Nothing was held.
	}

	@Override
	public Runnable replaceRules(List<Rule> rules) {
		throw needsOwnPlasma("Genes");
	}

	@Override
	public boolean mayReactTo(String type) {
		return true;
	}

	@Override
	public Actors actors() {
		return standIn.actors();
	}

	@Override
	public Actor actor() {
		return standIn.actor();
	}

	@Override
	public Plasma as(Actor actor) {
		return plasma;
	}

	@Override
	public Plasma heldApart() {
		return plasma;
	}

	@Override
	public Actor sender() {
		return standIn.sender();
	}

	@Override
	public Actor running() {
		return standIn.running();
	}

	@Override
	public Monitor monitor() {
		return standIn.monitor();
	}

	@Override
	public int storeSize() {
		return plasma.getAll(EVERYTHING).size();
	}

	@Override
	public int pendingEmits() {
		return 0;
	}

	@Override
	public Runnable checkpoint() {
		return standIn.checkpoint();
	}

	@Override
	public boolean isNamed(String type, boolean exactly) {
		throw needsOwnPlasma("Routes and synapses");
	}

	@Override
	public List<Taken> offer(Object chemical, Audience audience) {
		throw needsOwnPlasma("Routes and synapses");
	}

	private IllegalStateException needsOwnPlasma(String feature) {
		return new IllegalStateException(feature + " cannot run on a " + plasma.getClass().getName()
				+ ". Make the Plasma bean with Plasma.builder().");
	}

	@Override
	public @Nullable OpenQuestion questionOf(Object chemical) {
		return null;
	}

	@Override
	public Runnable mirrorIn(StoreMirror mirror) {
		throw needsOwnPlasma("A shared store");
	}

	@Override
	public StoreMirror.Local mirrored() {
		throw needsOwnPlasma("A shared store");
	}

	@Override
	public @Nullable Class<?> classOf(String type) {
		return null;
	}

	private record Undated(Object chemical, Instant storedAt, @Nullable Instant expiresAt, long sequence,
			boolean isStored) implements StoredChemical {
	}

}
