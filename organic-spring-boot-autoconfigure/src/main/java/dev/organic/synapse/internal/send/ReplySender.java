package dev.organic.synapse.internal.send;

import java.util.Map;
import java.util.Objects;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.plasma.Outcome;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Answers the questions of other cells. A reply is for a caller that waits, so it never
 * goes through the outbox.
 */
public record ReplySender(EventWriter writer, EventSender sender) {

	/** Sends nothing if the event was no question, or the outcome is empty. */
	public void send(WireEvent question, Outcome outcome) {
		String correlation = question.attributes().get(WireEvent.CORRELATION);
		Throwable error = outcome.error();
		if (correlation == null || !question.attributes().containsKey(WireEvent.REPLY_BY)
				|| (outcome.answer() == null && error == null)) {
			return;
		}
		Chemical reply = Chemical.of(question.type() + "-result");
		reply = (error == null) ? reply.with("result", outcome.answer())
				: reply.with("err", Map.of("type", error.getClass().getName(), "message",
						Outline.shorten(Objects.requireNonNullElse(error.getMessage(), ""))));
		try {
			sender.sendNow(writer.reply(question, correlation, reply), reply);
		}
		catch (IllegalArgumentException ex) {
			if (error == null) {
				send(question, new Outcome(null, ex));
			}
		}
	}

}
