package dev.organic.plasma.internal;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.Address;
import dev.organic.plasma.Feedback;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.PendingFeedback;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.Emitter;
import dev.organic.plasma.internal.dispatch.ReplayingRegistry;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.LatestMatchJoin;
import dev.organic.plasma.internal.store.ChemicalStore;
import dev.organic.plasma.internal.store.ReportingStore;
import dev.organic.plasma.internal.store.StoreEntry;
import dev.organic.plasma.internal.store.StoreMode;

/**
 * The public calls, each passed to the part that does its work. The views of one plasma
 * differ only in their {@link Emitter}.
 */
final class DefaultPlasma implements Plasma, PlasmaParts.Source {

	/** A test's spy is a copy of this object, and a view of it would go past the spy. */
	private final Plasma original = this;

	private final PlasmaAssembly assembly;

	private final Emitter emitter;

	private final ChemicalStore store;

	private final ReportingStore reportingStore;

	private final ReplayingRegistry registry;

	private final ClassConversion conversion;

	DefaultPlasma(PlasmaAssembly assembly, Emitter emitter) {
		this.assembly = assembly;
		this.emitter = emitter;
		this.store = assembly.store();
		this.reportingStore = assembly.reportingStore();
		this.registry = assembly.registry();
		this.conversion = assembly.conversion();
	}

	@Override
	public PlasmaParts parts() {
		return new PlasmaParts(assembly, emitter, (original == this) ? null : this, null);
	}

	@Override
	public Address to(String organelle) {
		return emitter.to(organelle);
	}

	@Override
	public List<Object> emit(Object chemical) {
		return emitter.emit(Chemicals.given(chemical), true);
	}

	@Override
	public Optional<Object> emitOnce(Object chemical) {
		return Optional.ofNullable(emitter.emitOnce(Chemicals.given(chemical)));
	}

	@Override
	public <T> Optional<T> emitOnce(Object chemical, Class<T> answerType) {
		Object answer = emitter.emitOnce(Chemicals.given(chemical));
		if (answer == null || answerType.isInstance(answer)) {
			return Optional.ofNullable(answerType.cast(answer));
		}
		T converted = Coercion.to(answerType, answer);
		if (converted == null) {
			throw new ReactionException("The answer to %s is a %s, and emitOnce was asked for a %s."
				.formatted(Failures.quoteType(chemical), answer.getClass().getName(), answerType.getName()), List.of());
		}
		return Optional.of(converted);
	}

	@Override
	public List<Outcome> emitAndCollect(Object chemical) {
		return emitter.collect(Chemicals.given(chemical), true);
	}

	@Override
	public CompletableFuture<List<Object>> emitAsync(Object chemical) {
		return emitter.emitAsync(Chemicals.given(chemical));
	}

	@Override
	public CompletableFuture<Object> ask(Object chemical) {
		return emitter.ask(Chemicals.given(chemical));
	}

	@Override
	public Subscription askAll(Object chemical, Consumer<Outcome> replies) {
		return emitter.askAll(Chemicals.given(chemical), Objects.requireNonNull(replies));
	}

	@Override
	public List<Object> store(Object chemical) {
		return emitter.store(Chemicals.given(chemical), StoreMode.ADD);
	}

	@Override
	public List<Object> store(Object chemical, Duration timeToLive) {
		if (timeToLive.isNegative() || timeToLive.isZero()) {
			throw new IllegalArgumentException("A time to live must be positive, and is " + timeToLive + ".");
		}
		return emitter.store(Chemicals.given(chemical), new StoreMode(false, null, timeToLive));
	}

	@Override
	public List<Object> storeAndOverride(Object chemical) {
		return emitter.store(Chemicals.given(chemical), StoreMode.OVERRIDE);
	}

	@Override
	public List<Object> storeAndOverride(Object chemical, String keyField) {
		return emitter.store(Chemicals.given(chemical), new StoreMode(true, FieldPath.of(keyField), null));
	}

	@Override
	public boolean has(ChemicalPattern pattern) {
		return store.first(Selector.of(pattern)) != null;
	}

	@Override
	public boolean has(Class<?> pattern) {
		return store.first(conversion.selector(pattern)) != null;
	}

	@Override
	public Optional<Chemical> get(ChemicalPattern pattern) {
		return get(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> Optional<T> get(Class<T> pattern) {
		return get(conversion.selector(pattern), pattern);
	}

	private <T> Optional<T> get(Selector selector, Class<T> type) {
		return Optional.ofNullable(store.first(selector)).map((entry) -> conversion.as(type, entry.chemical()));
	}

	@Override
	public List<Chemical> getAll(ChemicalPattern pattern) {
		return getAll(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> List<T> getAll(Class<T> pattern) {
		return getAll(conversion.selector(pattern), pattern);
	}

	private <T> List<T> getAll(Selector selector, Class<T> type) {
		return store.all(selector).stream().map((entry) -> conversion.as(type, entry.chemical())).toList();
	}

	@Override
	public Optional<Chemical> take(ChemicalPattern pattern) {
		return take(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> Optional<T> take(Class<T> pattern) {
		return take(conversion.selector(pattern), pattern);
	}

	private <T> Optional<T> take(Selector selector, Class<T> type) {
		for (StoreEntry entry = store.first(selector); entry != null; entry = store.first(selector)) {
			// Converted first, so that a chemical that does not fit stays stored.
			T taken = conversion.as(type, entry.chemical());
			if (reportingStore.remove(List.of(entry)) == 1) {
				return Optional.of(taken);
			}
		}
		return Optional.empty();
	}

	@Override
	public boolean trash(Object chemical) {
		return reportingStore.remove(store.entriesOf(Chemicals.given(chemical))) > 0;
	}

	@Override
	public int trashAll(ChemicalPattern pattern) {
		return reportingStore.remove(store.all(Selector.of(pattern)));
	}

	@Override
	public int trashAll(Class<?> pattern) {
		return reportingStore.remove(store.all(conversion.selector(pattern)));
	}

	@Override
	public Subscription on(ChemicalPattern pattern, Consumer<? super Chemical> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> consuming(Chemical.class, reaction));
	}

	@Override
	public <T> Subscription on(Class<T> pattern, Consumer<? super T> reaction) {
		return open(reaction, conversion.selector(pattern), (self) -> consuming(pattern, reaction));
	}

	@Override
	public Subscription once(ChemicalPattern pattern, Consumer<? super Chemical> reaction) {
		return open(reaction, Selector.of(pattern),
				(self) -> ReactionCall.once(consuming(Chemical.class, reaction), self));
	}

	@Override
	public <T> Subscription once(Class<T> pattern, Consumer<? super T> reaction) {
		return open(reaction, conversion.selector(pattern),
				(self) -> ReactionCall.once(consuming(pattern, reaction), self));
	}

	private <T> ReactionCall consuming(Class<T> type, Consumer<? super T> reaction) {
		return (chemical) -> {
			reaction.accept(conversion.as(type, chemical));
			return null;
		};
	}

	@Override
	public Subscription answer(ChemicalPattern pattern,
			Function<? super Chemical, ? extends @Nullable Object> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> (chemical) -> reaction.apply(Chemical.from(chemical)));
	}

	@Override
	public <T> Subscription answer(Class<T> pattern, Function<? super T, ? extends @Nullable Object> reaction) {
		return open(reaction, conversion.selector(pattern),
				(self) -> (chemical) -> reaction.apply(conversion.as(pattern, chemical)));
	}

	@Override
	public Subscription respond(ChemicalPattern pattern, BiConsumer<? super Chemical, Feedback> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> responding(Chemical.class, reaction));
	}

	@Override
	public <T> Subscription respond(Class<T> pattern, BiConsumer<? super T, Feedback> reaction) {
		return open(reaction, conversion.selector(pattern), (self) -> responding(pattern, reaction));
	}

	private <T> ReactionCall responding(Class<T> type, BiConsumer<? super T, Feedback> reaction) {
		return (chemical) -> {
			PendingFeedback feedback = new PendingFeedback();
			reaction.accept(conversion.as(type, chemical), feedback);
			return feedback.result();
		};
	}

	@Override
	public Subscription onAll(List<String> patterns, Consumer<List<Chemical>> reaction) {
		List<Selector> parts = selectors(patterns);
		return open(reaction, assembly.matching().anyOf(parts),
				(self) -> new LatestMatchJoin(assembly.matching().testsFor(parts), joined(reaction)));
	}

	@Override
	public Subscription onceAll(List<String> patterns, Consumer<List<Chemical>> reaction) {
		List<Selector> parts = selectors(patterns);
		return open(reaction, assembly.matching().anyOf(parts),
				(self) -> new LatestMatchJoin(assembly.matching().testsFor(parts),
						ReactionCall.once(joined(reaction), self)));
	}

	@Override
	public Subscription onAll(List<String> patterns, String keyField, Duration within,
			Consumer<List<Chemical>> reaction) {
		List<Selector> parts = selectors(patterns);
		JoinSpec spec = new JoinSpec("onAll" + patterns, assembly.matching().testsFor(parts), List.copyOf(patterns),
				FieldPath.of(keyField), Objects.requireNonNull(within));
		return open(reaction, assembly.matching().anyOf(parts),
				(self) -> assembly.joins().announcingBy(emitter).before(spec, joined(reaction)));
	}

	private Subscription open(Object function, Selector selector, Function<Subscription, ReactionCall> factory) {
		return registry.subscribeFunction(function, emitter.participant(), selector, factory);
	}

	private static List<Selector> selectors(List<String> patterns) {
		if (patterns.isEmpty()) {
			throw new IllegalArgumentException("A join needs at least one pattern.");
		}
		return patterns.stream().map(ChemicalPattern::of).map(Selector::of).toList();
	}

	private static ReactionCall joined(Consumer<List<Chemical>> reaction) {
		return (parts) -> {
			reaction.accept(((List<?>) parts).stream().map(Chemical::from).toList());
			return null;
		};
	}

	@Override
	public boolean off(Object reaction) {
		return registry.unsubscribe(reaction, null);
	}

	@Override
	public boolean off(ChemicalPattern pattern, Object reaction) {
		return registry.unsubscribe(reaction, Selector.of(pattern));
	}

	@Override
	public boolean off(Class<?> pattern, Object reaction) {
		return registry.unsubscribe(reaction, conversion.selector(pattern));
	}

	@Override
	public boolean off(List<String> patterns, Object reaction) {
		return registry.unsubscribe(reaction, assembly.matching().anyOf(selectors(patterns)));
	}

	@Override
	public Subscription pipe(Consumer<? super Chemical> pipe) {
		return registry.pipe(pipe, emitter.participant());
	}

	@Override
	public boolean unpipe(Consumer<? super Chemical> pipe) {
		return registry.unpipe(pipe);
	}

	@Override
	public String toString() {
		return "Plasma";
	}

}
