package dev.organic.synapse.internal.send;

import java.util.function.Consumer;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.dispatch.CurrentCall;
import dev.organic.plasma.internal.dispatch.OpenQuestion;
import dev.organic.plasma.internal.dispatch.OpenQuestions;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.synapse.internal.wire.WireEvent;

/**
 * Sends each chemical that it is shown to the channel, unless it came from another cell.
 *
 * @param asked is told of a question before it leaves
 * @param shared tells a chemical that also travels by the shared store
 */
public record OutboundTap(EventWriter writer, EventSender sender, CurrentCall call, OpenQuestions questions,
		Consumer<OpenQuestion> asked, Predicate<Object> shared) implements ReactionCall {

	@Override
	public @Nullable Object receive(Object chemical) {
		if (call.sender().kind() == Participant.Kind.CELL) {
			return SKIPPED;
		}
		WireEvent event = writer.event(writer.channel().name(), keyOf(chemical), chemical);
		OpenQuestion question = questions.about(chemical);
		if (question != null) {
			event.attributes().put(WireEvent.CORRELATION, question.correlationId());
			event.attributes().put(WireEvent.REPLY_BY, question.deadline().toString());
			asked.accept(question);
		}
		if (shared.test(chemical)) {
			event.attributes().put(WireEvent.SHARED, "true");
		}
		sender.send(event, chemical);
		return null;
	}

	private @Nullable String keyOf(Object chemical) {
		FieldPath path = writer.channel().key();
		Object value = (path != null) ? path.read(chemical, true) : null;
		Object key = (value != null) ? ChemicalKeys.of(value) : null;
		return (key == null) ? null : (key instanceof String plain) ? plain : ChemicalKeys.canonical(key);
	}

}
