package dev.organic.plasma;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Coercion;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Audience;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.Failures;
import dev.organic.plasma.internal.Join;
import dev.organic.plasma.internal.JoinRule;
import dev.organic.plasma.internal.OpenQuestion;
import dev.organic.plasma.internal.PendingFeedback;
import dev.organic.plasma.internal.Receiver;
import dev.organic.plasma.internal.Selector;
import dev.organic.plasma.internal.StoreMirror;
import dev.organic.plasma.internal.Taken;

/** The public calls, each put in the {@link Engine}'s terms. */
final class DefaultPlasma extends Engine implements Plasma {

	static final Selector EVERYTHING = Selector.of(ChemicalPattern.of(Object.class));

	/** A test's spy is a copy of this object, and a view of it would go past the spy. */
	private final Plasma original = this;

	DefaultPlasma(Settings settings) {
		super(settings);
	}

	private DefaultPlasma(Engine shared, Actor actor, StartUp startUp) {
		super(shared, actor, startUp);
	}

	@Override
	public Plasma as(Actor actor) {
		return (original == this) ? new DefaultPlasma(this, actor, startUp) : this;
	}

	@Override
	public Plasma heldApart() {
		DefaultPlasma held = new DefaultPlasma(this, actor(), new StartUp());
		held.hold(Objects.requireNonNull(startUp.converter));
		return held;
	}

	@Override
	public Address to(String organelle) {
		if (isWired()) {
			actors().organelle(organelle);
		}
		return new OrganelleAddress(this, organelle);
	}

	static Object given(Object chemical) {
		return FieldCarrier.unwrap(Objects.requireNonNull(chemical, "A chemical must not be null"));
	}

	@Override
	public List<Object> emit(Object chemical) {
		return emit(given(chemical), true);
	}

	@Override
	public Optional<Object> emitOnce(Object chemical) {
		return Optional.ofNullable(emitToFirst(given(chemical)));
	}

	@Override
	public <T> Optional<T> emitOnce(Object chemical, Class<T> answerType) {
		Object answer = emitToFirst(given(chemical));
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
		return collect(given(chemical), true);
	}

	@Override
	public CompletableFuture<List<Object>> emitAsync(Object chemical) {
		return emitOffThread(given(chemical));
	}

	@Override
	public CompletableFuture<Object> ask(Object chemical) {
		CompletableFuture<Object> first = new CompletableFuture<>();
		Question question = new Question(this, given(chemical), (outcome) -> {
			if (outcome.error() != null) {
				first.completeExceptionally(outcome.error());
			}
			else {
				first.complete(outcome.answer());
			}
		});
		// Whoever cancels the future gives the question up too.
		var unused = first.whenComplete((answer, error) -> question.close());
		now(given(chemical), question::start);
		return first;
	}

	@Override
	public Subscription askAll(Object chemical, Consumer<Outcome> replies) {
		Question question = new Question(this, given(chemical), Objects.requireNonNull(replies));
		now(given(chemical), question::start);
		return question;
	}

	@Override
	public List<Object> store(Object chemical) {
		return store(given(chemical), StoreRule.ADD);
	}

	@Override
	public List<Object> store(Object chemical, Duration timeToLive) {
		if (timeToLive.isNegative() || timeToLive.isZero()) {
			throw new IllegalArgumentException("A time to live must be positive, and is " + timeToLive + ".");
		}
		return store(given(chemical), new StoreRule(false, null, timeToLive));
	}

	@Override
	public List<Object> storeAndOverride(Object chemical) {
		return store(given(chemical), StoreRule.OVERRIDE);
	}

	@Override
	public List<Object> storeAndOverride(Object chemical, String keyField) {
		return store(given(chemical), new StoreRule(true, FieldPath.of(keyField), null));
	}

	@Override
	public boolean has(ChemicalPattern pattern) {
		return store.first(Selector.of(pattern)) != null;
	}

	@Override
	public boolean has(Class<?> pattern) {
		return store.first(selector(pattern)) != null;
	}

	@Override
	public Optional<Chemical> get(ChemicalPattern pattern) {
		return get(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> Optional<T> get(Class<T> pattern) {
		return get(selector(pattern), pattern);
	}

	private <T> Optional<T> get(Selector selector, Class<T> type) {
		return Optional.ofNullable(store.first(selector)).map((entry) -> as(type, entry.chemical()));
	}

	@Override
	public List<Chemical> getAll(ChemicalPattern pattern) {
		return getAll(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> List<T> getAll(Class<T> pattern) {
		return getAll(selector(pattern), pattern);
	}

	private <T> List<T> getAll(Selector selector, Class<T> type) {
		return store.all(selector).stream().map((entry) -> as(type, entry.chemical())).toList();
	}

	@Override
	public Optional<Chemical> take(ChemicalPattern pattern) {
		return take(Selector.of(pattern), Chemical.class);
	}

	@Override
	public <T> Optional<T> take(Class<T> pattern) {
		return take(selector(pattern), pattern);
	}

	private <T> Optional<T> take(Selector selector, Class<T> type) {
		for (StoreEntry entry = store.first(selector); entry != null; entry = store.first(selector)) {
			// Converted first, so that a chemical that does not fit stays stored.
			T taken = as(type, entry.chemical());
			if (changes.remove(List.of(entry)) == 1) {
				return Optional.of(taken);
			}
		}
		return Optional.empty();
	}

	@Override
	public boolean trash(Object chemical) {
		return changes.remove(store.entriesOf(given(chemical))) > 0;
	}

	@Override
	public int trashAll(ChemicalPattern pattern) {
		return changes.remove(store.all(Selector.of(pattern)));
	}

	@Override
	public int trashAll(Class<?> pattern) {
		return changes.remove(store.all(selector(pattern)));
	}

	@Override
	public Subscription on(ChemicalPattern pattern, Consumer<? super Chemical> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> consuming(Chemical.class, reaction));
	}

	@Override
	public <T> Subscription on(Class<T> pattern, Consumer<? super T> reaction) {
		return open(reaction, selector(pattern), (self) -> consuming(pattern, reaction));
	}

	@Override
	public Subscription once(ChemicalPattern pattern, Consumer<? super Chemical> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> Receiver.once(consuming(Chemical.class, reaction), self));
	}

	@Override
	public <T> Subscription once(Class<T> pattern, Consumer<? super T> reaction) {
		return open(reaction, selector(pattern), (self) -> Receiver.once(consuming(pattern, reaction), self));
	}

	private <T> Receiver consuming(Class<T> type, Consumer<? super T> reaction) {
		return (chemical) -> {
			reaction.accept(as(type, chemical));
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
		return open(reaction, selector(pattern), (self) -> (chemical) -> reaction.apply(as(pattern, chemical)));
	}

	@Override
	public Subscription respond(ChemicalPattern pattern, BiConsumer<? super Chemical, Feedback> reaction) {
		return open(reaction, Selector.of(pattern), (self) -> responding(Chemical.class, reaction));
	}

	@Override
	public <T> Subscription respond(Class<T> pattern, BiConsumer<? super T, Feedback> reaction) {
		return open(reaction, selector(pattern), (self) -> responding(pattern, reaction));
	}

	private <T> Receiver responding(Class<T> type, BiConsumer<? super T, Feedback> reaction) {
		return (chemical) -> {
			PendingFeedback feedback = new PendingFeedback();
			reaction.accept(as(type, chemical), feedback);
			return feedback.result();
		};
	}

	@Override
	public Subscription onAll(List<String> patterns, Consumer<List<Chemical>> reaction) {
		List<Selector> parts = parts(patterns);
		return open(reaction, Selector.anyOf(parts, this), (self) -> new Join(tests(parts), joined(reaction)));
	}

	@Override
	public Subscription onceAll(List<String> patterns, Consumer<List<Chemical>> reaction) {
		List<Selector> parts = parts(patterns);
		return open(reaction, Selector.anyOf(parts, this),
				(self) -> new Join(tests(parts), Receiver.once(joined(reaction), self)));
	}

	@Override
	public Subscription onAll(List<String> patterns, String keyField, Duration within,
			Consumer<List<Chemical>> reaction) {
		List<Selector> parts = parts(patterns);
		JoinRule rule = new JoinRule("onAll" + patterns, tests(parts), List.copyOf(patterns), FieldPath.of(keyField),
				Objects.requireNonNull(within));
		return open(reaction, Selector.anyOf(parts, this), (self) -> keyedJoin(rule, joined(reaction)));
	}

	private static List<Selector> parts(List<String> patterns) {
		if (patterns.isEmpty()) {
			throw new IllegalArgumentException("A join needs at least one pattern.");
		}
		return patterns.stream().map(ChemicalPattern::of).map(Selector::of).toList();
	}

	private List<Predicate<Object>> tests(List<Selector> parts) {
		return parts.stream().map(this::testFor).toList();
	}

	private static Receiver joined(Consumer<List<Chemical>> reaction) {
		return (parts) -> {
			reaction.accept(((List<?>) parts).stream().map(Chemical::from).toList());
			return null;
		};
	}

	@Override
	public boolean off(Object reaction) {
		return reactions.removeAll(reaction, null);
	}

	@Override
	public boolean off(ChemicalPattern pattern, Object reaction) {
		return reactions.removeAll(reaction, Selector.of(pattern));
	}

	@Override
	public boolean off(Class<?> pattern, Object reaction) {
		return reactions.removeAll(reaction, selector(pattern));
	}

	@Override
	public boolean off(List<String> patterns, Object reaction) {
		return reactions.removeAll(reaction, Selector.anyOf(parts(patterns), this));
	}

	@Override
	public Subscription pipe(Consumer<? super Chemical> pipe) {
		return openPipe(pipe, actor().pipes(), EVERYTHING, (chemical) -> {
			pipe.accept(Chemical.from(chemical));
			return Receiver.SKIPPED;
		});
	}

	@Override
	public boolean unpipe(Consumer<? super Chemical> pipe) {
		return pipes.removeAll(pipe, null);
	}

	private Selector selector(Class<?> type) {
		return (startUp.converter != null) ? Selector.convertibleTo(type) : Selector.of(ChemicalPattern.of(type));
	}

	private <T> T as(Class<T> type, Object chemical) {
		if (type.isInstance(chemical) && !(chemical instanceof RestoredChemical) && !(chemical instanceof Bindable)) {
			return type.cast(chemical);
		}
		return type.cast((type == Chemical.class || type == Object.class) ? Chemical.from(chemical)
				: Objects.requireNonNull(startUp.converter).convert(chemical, type));
	}

	@Override
	public String toString() {
		return "Plasma";
	}

	@Override
	public boolean isNamed(String type, boolean exactly) {
		return reactions.names(type, exactly);
	}

	@Override
	public List<Taken> offer(Object chemical, Audience audience) {
		return Offer.run(dispatcher, settings, chemical, reactions.horizon(), audience);
	}

	@Override
	public @Nullable OpenQuestion questionOf(Object chemical) {
		Question asked = asking.get();
		return (asked != null && asked.isAbout(chemical)) ? asked : null;
	}

	@Override
	public Runnable mirrorIn(StoreMirror mirror) {
		return changes.attach(mirror);
	}

	@Override
	public StoreMirror.Local mirrored() {
		return new MirroredStore(this);
	}

	@Override
	public @Nullable Class<?> classOf(String type) {
		return reactions.classOf(type);
	}

}
