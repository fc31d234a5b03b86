package dev.organic.synapse.internal.receive;

import java.sql.SQLException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.delivery.internal.CallMdc;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.jdbc.internal.database.SqlFailures;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.Handover;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;
import dev.organic.synapse.internal.send.ReplySender;
import dev.organic.synapse.internal.wire.Channel;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Gives an event from another cell to the reactions, and returns when they have run or
 * been recorded.
 * <p>
 * With a database, the event's id commits with the inline reactions and the durable ones'
 * rows. The other deferred reactions run after that commit, so the inbox notes that they
 * are unfinished, and a redelivery runs only those.
 */
public final class EventDelivery {

	/** The states of a database that is away, read-only, full or in conflict. */
	private static final Pattern PASSING_FAULT = Pattern.compile("(08|53|57P).*|25006|40001|40P01|900(67|97|98)");

	/** For such a fault, when the cell's own database works a moment later. */
	private static final int FREE_TRIES = 5;

	/** For such a fault, when the cell has no database that it could ask. */
	private static final int FREE_TRIES_UNASKED = 60;

	private final @Nullable InboxTable inbox;

	private final Channel channel;

	private final EventReader reader;

	private final ReplySender replies;

	private final HandedOverCalls calls;

	private final Function<Participant, SelectiveEmitter> emitters;

	private final ReactionInfo info;

	/**
	 * Makes a delivery.
	 * @param emitters gives what emits in a remote cell's name
	 * @param owner the synapse's organelle
	 * @param inbox null without a database
	 */
	public EventDelivery(Channel channel, EventReader reader, ReplySender replies, HandedOverCalls calls,
			Function<Participant, SelectiveEmitter> emitters, Participant owner, @Nullable InboxTable inbox) {
		this.inbox = inbox;
		this.channel = channel;
		this.reader = reader;
		this.replies = replies;
		this.calls = calls;
		this.emitters = emitters;
		this.info = owner.reaction(owner.name() + "#in");
	}

	ReactionInfo info() {
		return info;
	}

	/** Whether it remembers in a database which events the cell has had. */
	boolean hasInbox() {
		return inbox != null;
	}

	public static boolean isDurable(ReactionInfo reaction) {
		ReactionInfo.Description description = reaction.description();
		return description != null && description.delivery().equals(Delivery.DURABLE.name());
	}

	/**
	 * Delivers an event. A failure of a question is its reply, and any other is thrown.
	 * @param once whether the inbox, if there is one, keeps it from a second effect
	 */
	public void deliver(WireEvent event, Object chemical, boolean once, Audience audience) {
		InboxTable seen = once ? inbox : null;
		Participant sender = reader.senderOf(event);
		boolean question = event.isAwaited();
		Handover handover = new Handover(sender, event.trace());
		CallMdc mdc = new CallMdc(handover);
		try {
			calls.call(info, handover, mdc.watching((same) -> {
				finish(event, seen, begin(event, chemical, emitters.apply(sender), seen, audience), question);
				return null;
			}), chemical);
		}
		catch (RuntimeException | Error ex) {
			if (ex instanceof PostponedException postponed) {
				throw postponed;
			}
			if (inbox != null) {
				inbox.requireWritable();
			}
			Throwable error = Failures
				.original(Transactions.behindRollback((ex instanceof DeferredFailure later) ? later.error : ex));
			if (!question) {
				boolean deferred = ex instanceof DeferredFailure;
				// Another try would repeat the deferred reactions that have succeeded.
				throw new FailedEvent(error, chemical, mdc, deferred, deferred ? 0 : freeTries(error));
			}
			mdc.run(() -> Failures.log("Cell " + sender.name() + " is told of the failure on its question ", chemical,
					ex));
			replies.send(event, new Outcome(null, error));
		}
	}

	private int freeTries(Throwable failure) {
		boolean passing = SqlFailures.isConflict(failure) || Failures.withCauses(failure)
			.anyMatch((each) -> each instanceof SQLTransientConnectionException
					|| each instanceof SQLRecoverableException || (each instanceof SQLException sql
							&& PASSING_FAULT.matcher(String.valueOf(sql.getSQLState())).matches()));
		return !passing ? 0 : (inbox != null) ? FREE_TRIES : FREE_TRIES_UNASKED;
	}

	private List<ReactionResult> begin(WireEvent event, Object chemical, SelectiveEmitter remote,
			@Nullable InboxTable inbox, Audience audience) {
		if (inbox == null) {
			return remote.offer(chemical, audience);
		}
		List<ReactionResult> results = new ArrayList<>();
		inbox.receive(keyOf(event), channel.remember(), (state) -> {
			if (state != InboxTable.State.DONE) {
				results.addAll(remote.offer(chemical, (state == InboxTable.State.NEW) ? audience : new Audience(false,
						(reaction) -> reaction.isDeferred() && !isDurable(reaction), audience.settles())));
			}
			return results.stream().anyMatch((each) -> each.deferred() != null);
		});
		return results;
	}

	private void finish(WireEvent event, @Nullable InboxTable inbox, List<ReactionResult> results, boolean question) {
		Throwable failure = null;
		boolean deferred = false;
		for (ReactionResult each : results) {
			DeferredOutcome later = each.deferred();
			Outcome outcome = (later != null) ? await(later) : new Outcome(each.answer(), null);
			replies.send(event, outcome);
			failure = (failure != null) ? failure : outcome.error();
			deferred |= later != null;
		}
		if (failure != null && !question) {
			throw new DeferredFailure(failure);
		}
		if (deferred && inbox != null) {
			inbox.finish(keyOf(event));
		}
	}

	private static Outcome await(DeferredOutcome later) {
		try {
			return later.await();
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			throw new PostponedException(ex);
		}
	}

	/** Names an event in the inbox. */
	public String keyOf(WireEvent event) {
		return ChemicalKeys.canonical(List.of(channel.group(), event.cell(), event.id()));
	}

	/**
	 * A deferred reaction failed. Those are not retried, and the others have committed.
	 */
	private static final class DeferredFailure extends RuntimeException {

		private final Throwable error;

		DeferredFailure(Throwable error) {
			super(error.toString(), error);
			this.error = error;
		}

	}

}
