package dev.organic.synapse.internal;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.delivery.internal.PostponedException;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.DeferredOutcome;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.monitor.Handover;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Delivery;

/**
 * Gives an event from another cell to the reactions, and returns when they have run or
 * been recorded.
 * <p>
 * With a database, the event's id commits with the inline reactions and the durable ones'
 * rows. The other deferred reactions run after that commit, so the inbox notes that they
 * are unfinished, and a redelivery runs only those.
 */
final class Intake {

	private final Synapse.Parts parts;

	private final Replies replies;

	private final ReactionInfo info;

	Intake(Synapse.Parts parts, Replies replies) {
		this.parts = parts;
		this.replies = replies;
		this.info = parts.core().participant().reaction(parts.core().participant().name() + "#in");
	}

	static boolean isDurable(ReactionInfo reaction) {
		ReactionInfo.Description description = reaction.description();
		return description != null && description.delivery().equals(Delivery.DURABLE.name());
	}

	/**
	 * Delivers an event. A failure of a question is its reply, and any other is thrown.
	 * @param inbox null to deliver it even if it has been here before
	 */
	void deliver(Event event, Object chemical, @Nullable InboxTable inbox, Audience audience) {
		Participant sender = parts.remote(event);
		boolean question = event.isAwaited();
		try {
			parts.core().calls().call(info, new Handover(sender, event.trace()), (same) -> {
				finish(event, inbox,
						begin(event, chemical, PlasmaParts.of(parts.core().viewFor(sender)), inbox, audience),
						question);
				return null;
			}, chemical);
		}
		catch (RuntimeException | Error ex) {
			if (inbox != null && inbox.isOutage(ex)) {
				throw new PostponedException(ex);
			}
			if (!question || ex instanceof PostponedException) {
				throw (ex instanceof PostponedException || ex instanceof Spent) ? (RuntimeException) ex
						: new Failed(Failures.original(ex));
			}
			Failures.log("Cell " + sender.name() + " is told of the failure on its question ", chemical, ex);
			replies.send(event, new Outcome(null, Failures.original(ex)));
		}
	}

	private List<ReactionResult> begin(Event event, Object chemical, PlasmaParts remote, @Nullable InboxTable inbox,
			Audience audience) {
		if (inbox == null) {
			return remote.selectiveEmitter("Routes and synapses").offer(chemical, audience);
		}
		List<ReactionResult> taken = new ArrayList<>();
		inbox.receive(keyOf(event), parts.channel().remember(), (state) -> {
			if (state != InboxTable.State.DONE) {
				taken.addAll(remote.selectiveEmitter("Routes and synapses")
					.offer(chemical, (state == InboxTable.State.NEW) ? audience : new Audience(false,
							(reaction) -> reaction.isDeferred() && !isDurable(reaction), audience.settles())));
			}
			return taken.stream().anyMatch((each) -> each.deferred() != null);
		});
		return taken;
	}

	private void finish(Event event, @Nullable InboxTable inbox, List<ReactionResult> taken, boolean question) {
		Throwable failure = null;
		boolean deferred = false;
		for (ReactionResult each : taken) {
			DeferredOutcome later = each.deferred();
			Outcome outcome = (later != null) ? await(later) : new Outcome(each.answer(), null);
			replies.send(event, outcome);
			failure = (failure != null) ? failure : outcome.error();
			deferred |= later != null;
		}
		if (failure != null && !question) {
			throw new Spent(failure);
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

	private String keyOf(Event event) {
		return ChemicalKeys.canonical(List.of(parts.channel().group(), event.cell(), event.id()));
	}

	/** A reaction failed, and the event may be tried again. */
	static final class Failed extends RuntimeException {

		Failed(Throwable cause) {
			super(cause.toString(), cause);
		}

	}

	/**
	 * A deferred reaction failed. Those are not retried, and the others have committed.
	 */
	static final class Spent extends RuntimeException {

		Spent(Throwable cause) {
			super(cause.toString(), cause);
		}

	}

}
