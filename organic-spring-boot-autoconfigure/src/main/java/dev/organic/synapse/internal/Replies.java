package dev.organic.synapse.internal;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.dispatch.OpenQuestion;

/**
 * The questions that wait for other cells, and the replies in both directions. A reply is
 * for a caller that waits, so it never goes through the outbox.
 */
final class Replies {

	private final Map<String, OpenQuestion> waiting = new ConcurrentHashMap<>();

	private final Synapse.Parts parts;

	private final Outlet outlet;

	Replies(Synapse.Parts parts, Outlet outlet) {
		this.parts = parts;
		this.outlet = outlet;
	}

	void expect(OpenQuestion question) {
		waiting.put(question.correlationId(), question);
		question.awaitOthers(() -> waiting.remove(question.correlationId()));
	}

	void send(Event question, Outcome outcome) {
		String correlation = question.attributes().get(Event.CORRELATION);
		Throwable error = outcome.error();
		if (correlation == null || !question.attributes().containsKey(Event.REPLY_BY)
				|| (outcome.answer() == null && error == null)) {
			return;
		}
		Chemical reply = Chemical.of(question.type() + "-result");
		reply = (error == null) ? reply.with("result", outcome.answer())
				: reply.with("err", Map.of("type", error.getClass().getName(), "message",
						Outline.shorten(Objects.requireNonNullElse(error.getMessage(), ""))));
		Channel channel = parts.channel();
		try {
			Event event = Wire.checked(Event.of(channel, channel.repliesTopic(), correlation, reply.type(),
					parts.json().write(reply), question.trace()), channel.maxRecordSize());
			event.attributes().put(Event.CORRELATION, correlation);
			outlet.sendNow(event, reply, () -> {
			});
		}
		catch (IllegalArgumentException ex) {
			if (error == null) {
				send(question, new Outcome(null, ex));
			}
		}
	}

	/**
	 * Most replies are for other instances. One that cannot be read is a failure for
	 * whoever waits for it.
	 */
	void receive(ConsumerRecord<byte[], byte[]> record) {
		Event event;
		try {
			event = Wire.read(record, parts.channel().maxRecordSize());
		}
		catch (Wire.Unreadable ex) {
			return;
		}
		OpenQuestion question = waiting.get(event.attributes().getOrDefault(Event.CORRELATION, ""));
		if (question != null) {
			String cell = parts.remote(event).name();
			try {
				Chemical reply = Chemical
					.from(Wire.chemical(event, record, parts.channel().maxRecordSize(), parts.json()));
				question.replyFromElsewhere((reply.get("err") == null) ? new Outcome(reply.get("result"), null)
						: failure(cell, reply.get("err.type") + ": " + reply.get("err.message")));
			}
			catch (Wire.Unreadable ex) {
				question.replyFromElsewhere(failure(cell, "its reply cannot be read. " + ex.getMessage()));
			}
		}
	}

	private static Outcome failure(String cell, String reason) {
		return new Outcome(null,
				new ReactionException(Notation.oneLine("Cell " + cell + " failed: " + reason), List.of()));
	}

}
