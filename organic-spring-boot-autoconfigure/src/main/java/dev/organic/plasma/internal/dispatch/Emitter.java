package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.Address;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.ReportingStore;
import dev.organic.plasma.internal.store.StoreEntry;
import dev.organic.plasma.internal.store.StoreMode;

/**
 * Begins each kind of emit in one participant's name, now or as soon as its
 * {@link WiringGate} opens. It takes chemicals, never views of them.
 */
public final class Emitter implements Announcer, SelectiveEmitter {

	private final Participant participant;

	private final WiringGate gate;

	private final Dispatcher dispatcher;

	private final Subscriptions reactions;

	private final ReportingStore store;

	private final OpenQuestions questions;

	private final AtomicInteger pendingEmits;

	/** Makes the application's emitter, from which all others of a plasma are made. */
	public Emitter(Dispatcher dispatcher, Subscriptions reactions, ReportingStore store) {
		this.participant = dispatcher.participants().application();
		this.gate = new WiringGate();
		this.dispatcher = dispatcher;
		this.reactions = reactions;
		this.store = store;
		this.questions = new OpenQuestions();
		this.pendingEmits = new AtomicInteger();
	}

	private Emitter(Emitter other, Participant participant, WiringGate gate) {
		this.participant = participant;
		this.gate = gate;
		this.dispatcher = other.dispatcher.from(participant.id());
		this.reactions = other.reactions;
		this.store = other.store;
		this.questions = other.questions;
		this.pendingEmits = other.pendingEmits;
	}

	/** Returns one for another participant, behind the same gate. */
	public Emitter from(Participant sender) {
		return new Emitter(this, sender, gate);
	}

	/** Returns one for the same participant, behind a new gate that is held. */
	public Emitter heldApart() {
		WiringGate own = new WiringGate();
		own.hold();
		return new Emitter(this, participant, own);
	}

	public Participant participant() {
		return participant;
	}

	public WiringGate gate() {
		return gate;
	}

	public OpenQuestions questions() {
		return questions;
	}

	/** Counts the unfinished calls of {@link #emitAsync}, of all participants. */
	public int pendingEmits() {
		return pendingEmits.get();
	}

	/**
	 * Emits to every reaction that matches.
	 * @param required whether it is a fault that none does
	 */
	public List<Object> emit(Object chemical, boolean required) {
		if (gate.held() != null && deferEmit(chemical, required)) {
			return List.of();
		}
		return dispatcher.emit(chemical, reactions.horizon(), required);
	}

	private boolean deferEmit(Object chemical, boolean required) {
		return gate.defer(chemical, () -> dispatcher.emit(chemical, reactions.horizon(), required));
	}

	public @Nullable Object emitOnce(Object chemical) {
		gate.checkWired(chemical);
		return dispatcher.emitOnce(chemical);
	}

	public List<Outcome> collect(Object chemical, boolean required) {
		Runnable late = () -> Failures.log(chemical, CollectingEmit.run(dispatcher, chemical, required));
		return gate.defer(chemical, late) ? List.of() : CollectingEmit.run(dispatcher, chemical, required);
	}

	public CompletableFuture<List<Object>> emitAsync(Object chemical) {
		String type = Failures.quoteType(chemical);
		int limit = dispatcher.settings().maxPendingEmits();
		if (pendingEmits.incrementAndGet() > limit) {
			pendingEmits.decrementAndGet();
			throw new RejectedExecutionException(("%d calls of emitAsync are unfinished, so %s was not emitted. "
					+ "Wait for some, or raise organic.plasma.max-pending-emits.")
				.formatted(limit, type));
		}
		AsyncEmit emit = new AsyncEmit(chemical, dispatcher, pendingEmits::decrementAndGet);
		gate.pass(chemical, () -> emit.start(reactions.horizon()));
		return emit.future();
	}

	public CompletableFuture<Object> ask(Object chemical) {
		CompletableFuture<Object> first = new CompletableFuture<>();
		Question question = new Question(dispatcher, questions, this, chemical, (outcome) -> {
			if (outcome.error() != null) {
				first.completeExceptionally(outcome.error());
			}
			else {
				first.complete(outcome.answer());
			}
		});
		// Whoever cancels the future gives the question up too.
		var unused = first.whenComplete((answer, error) -> question.close());
		gate.pass(chemical, question::start);
		return first;
	}

	public Subscription askAll(Object chemical, Consumer<Outcome> replies) {
		Question question = new Question(dispatcher, questions, this, chemical, replies);
		gate.pass(chemical, question::start);
		return question;
	}

	/** Stores a chemical at once, even if its emit has to wait. */
	public List<Object> store(Object chemical, StoreMode mode) {
		EarlyChemicals held = gate.held();
		int sender = dispatcher.emitter();
		if (held == null) {
			return dispatcher.emit(chemical, store.add(chemical, sender, mode, reactions::horizon).horizon(), false);
		}
		held.checkRoom();
		StoreEntry entry = store.add(chemical, sender, mode, () -> StoreEntry.UNDELIVERED);
		return held.defer(() -> deliver(entry)) ? List.of() : deliver(entry);
	}

	private List<Object> deliver(StoreEntry entry) {
		return dispatcher.emit(entry.chemical(), store.deliver(entry, reactions::horizon), false);
	}

	public Address to(String organelle) {
		if (gate.isWired()) {
			dispatcher.participants().organelle(organelle);
		}
		return new OrganelleAddress(dispatcher, gate, organelle);
	}

	@Override
	public List<Object> announce(Object chemical) {
		return emit(FieldCarrier.unwrap(chemical), false);
	}

	@Override
	public void notice(Chemical chemical) {
		Failures.log(chemical, collect(chemical, false));
	}

	@Override
	public SelectiveEmit prepare(Object chemical, Audience audience) {
		return new SelectiveEmit(dispatcher, chemical, reactions.horizon(), audience);
	}

	@Override
	public boolean isNamed(String type, boolean exactly) {
		return reactions.names(type, exactly);
	}

}
