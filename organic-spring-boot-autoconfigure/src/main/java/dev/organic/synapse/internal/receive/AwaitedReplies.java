package dev.organic.synapse.internal.receive;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.kafka.clients.consumer.ConsumerRecord;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.Outcome;
import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.dispatch.OpenQuestion;
import dev.organic.synapse.internal.wire.UnreadableRecordException;
import dev.organic.synapse.internal.wire.WireEvent;

/** The questions that wait for other cells, and the replies that come for them. */
public final class AwaitedReplies {

	private final Map<String, OpenQuestion> waiting = new ConcurrentHashMap<>();

	private final EventReader reader;

	private final Runnable asking;

	/** Makes one, which runs an action before each question. */
	public AwaitedReplies(EventReader reader, Runnable asking) {
		this.asking = asking;
		this.reader = reader;
	}

	public void expect(OpenQuestion question) {
		asking.run();
		waiting.put(question.correlationId(), question);
		question.awaitOthers(() -> waiting.remove(question.correlationId()));
	}

	/**
	 * Most replies are for other instances. One that cannot be read is a failure for
	 * whoever waits for it.
	 */
	public void receive(ConsumerRecord<byte[], byte[]> record) {
		WireEvent event;
		try {
			event = reader.event(record);
		}
		catch (UnreadableRecordException ex) {
			return;
		}
		OpenQuestion question = waiting.get(event.attributes().getOrDefault(WireEvent.CORRELATION, ""));
		if (question != null) {
			String cell = reader.senderOf(event).name();
			try {
				Chemical reply = Chemical.from(reader.reply(event, record));
				question.replyFromElsewhere((reply.get("err") == null) ? new Outcome(reply.get("result"), null)
						: failure(cell, reply.get("err.type") + ": " + reply.get("err.message")));
			}
			catch (UnreadableRecordException ex) {
				question.replyFromElsewhere(failure(cell, "its reply cannot be read. " + ex.getMessage()));
			}
		}
	}

	private static Outcome failure(String cell, String reason) {
		return new Outcome(null,
				new ReactionException(Notation.oneLine("Cell " + cell + " failed: " + reason), List.of()));
	}

}
