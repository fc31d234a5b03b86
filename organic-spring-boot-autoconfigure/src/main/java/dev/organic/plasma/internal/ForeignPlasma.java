package dev.organic.plasma.internal;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.MissingHandlerException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.ReactionRegistry;
import dev.organic.plasma.internal.dispatch.SelectiveEmit;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.plasma.internal.store.StoredChemicals;

/**
 * The parts that can be built on the public calls of a user's own {@link Plasma}. Those
 * offer no way to keep early chemicals, or to learn when one was stored.
 */
record ForeignPlasma(Plasma plasma,
		PlasmaMonitor monitor) implements ReactionRegistry, SubscribedTypes, Announcer, StoredChemicals {

	private static final ChemicalPattern EVERYTHING = ChemicalPattern.of(Object.class);

	@Override
	public Subscription subscribe(ReactionInfo info, Selector selector, Function<Subscription, ReactionCall> factory) {
		CompletableFuture<@Nullable Subscription> opened = new CompletableFuture<>();
		Subscription subscription = () -> {
			var unused = opened.thenAccept((open) -> Optional.ofNullable(open).ifPresent(Subscription::close));
		};
		ReactionCall call = factory.apply(subscription);
		boolean single = selector.patterns().size() == 1 && selector.guard() == null;
		opened.complete(plasma.answer(single ? selector.patterns().get(0) : EVERYTHING, (view) -> {
			Object chemical = FieldCarrier.unwrap(view);
			try {
				Object result = (single || selector.test(chemical, null)) ? call.receive(chemical) : null;
				return (result != ReactionCall.SKIPPED && !(result instanceof DeferredOutcome)) ? result : null;
			}
			catch (Throwable ex) {
				throw Failures.unchecked(ex, info.id(), chemical);
			}
		}));
		info.participant().opened(subscription);
		monitor.subscribed(info);
		return subscription;
	}

	@Override
	public Subscription tap(ReactionInfo info, Selector selector, ReactionCall tap) {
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
	public Predicate<String> reactedTo() {
		return (type) -> true;
	}

	@Override
	public boolean asksFor(RestoredChemical chemical) {
		return true;
	}

	@Override
	public boolean namesClass(Class<?> type) {
		return false;
	}

	@Override
	public boolean namesType(String type, boolean exactly) {
		return false;
	}

	/** Its public calls cannot choose among the reactions. */
	@Override
	public void noticeOnly(Chemical chemical, BiPredicate<Subscription, Participant> chosen) {
		Failures.log("No reaction gets ", chemical, refusal("The life cycle of a child context"));
	}

	@Override
	public List<Object> announce(Object chemical) {
		return unlessMissing(chemical, plasma::emit);
	}

	@Override
	public void notice(Chemical chemical) {
		Failures.log(chemical, unlessMissing(chemical, plasma::emitAndCollect));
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
	public List<? extends StoredChemical> all(Selector selector) {
		return plasma.getAll(EVERYTHING)
			.stream()
			.map(FieldCarrier::unwrap)
			.filter(PatternMatching.BUILT_IN.testFor(selector))
			.map((chemical) -> new Undated(chemical, Instant.EPOCH, null, 0, true))
			.toList();
	}

	@Override
	public int size() {
		return plasma.getAll(EVERYTHING).size();
	}

	/** It refuses only when it is used, since its user may never need it. */
	SelectiveEmitter refusingEmitter(String user) {
		return new SelectiveEmitter() {

			@Override
			public SelectiveEmit prepare(Object chemical, Audience audience) {
				throw refusal(user);
			}

			@Override
			public boolean isNamed(String type, boolean exactly) {
				throw refusal(user);
			}

		};
	}

	IllegalStateException refusal(String user) {
		return new IllegalStateException(user + " cannot run on a " + plasma.getClass().getName()
				+ ". Make the Plasma bean with Plasma.builder().");
	}

	private record Undated(Object chemical, Instant storedAt, @Nullable Instant expiresAt, long sequence,
			boolean isStored) implements StoredChemical {
	}

}
