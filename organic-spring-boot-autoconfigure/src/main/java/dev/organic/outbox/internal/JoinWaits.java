package dev.organic.outbox.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.delivery.internal.wait.Emission;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.outbox.internal.wait.WaitTable;
import dev.organic.outbox.internal.wait.WaitTerms;

/**
 * What a wait adds to {@link DurableJoins}. The part that completes a join becomes the
 * row that waits, with the others in its context. A cancel has a row in the lane too,
 * which removes the parts that came before it.
 */
record JoinWaits(WaitTable table, DurableReactions reactions, RowRecorder recorder, DatabaseClock clock) {

	/** The type of a cancel's row in the outbox. */
	static final String CANCEL = "plasma/joinCancelled";

	/** It is none of the user's chemicals, even if the reaction is a join no longer. */
	static boolean isCancel(OutboxRow row) {
		return row.type().equals(CANCEL) && HandoverColumn.note(row, HandoverColumn.ORDER) != null;
	}

	/**
	 * Returns the place of a row's emit in the order, or null if its join did not wait.
	 */
	static @Nullable Long orderOf(OutboxRow row) {
		String order = HandoverColumn.note(row, HandoverColumn.ORDER);
		return (order != null) ? Long.valueOf(order) : null;
	}

	boolean isCancelled(Registration reaction, long lane, long order) {
		WaitRule rule = reactions.ruleOf(reaction.id());
		return rule != null && !rule.unless().isEmpty() && table.isCancelled(lane, order);
	}

	/** Replaces a cancel that its lane has now passed by one that is soon forgotten. */
	void passed(Registration reaction, OutboxRow cancel, long lane, long order) {
		long now = clock.millis();
		record(reaction, cancel, lane, null, now,
				DurableWaits.cancelling(order + 1, now + TimeUnit.MINUTES.toMillis(WaitRule.CANCEL_MINUTES)));
	}

	/**
	 * Starts the wait of a complete join, unless its reaction has none.
	 * @param earlier the other parts, oldest first
	 */
	boolean start(Registration reaction, OutboxRow last, long lane, List<StoredPart> earlier, List<?> parts) {
		WaitRule rule = reactions.ruleOf(reaction.id());
		if (rule != null) {
			long emittedAt = last.createdAt().toEpochMilli();
			Emission emission = new Emission(Objects.requireNonNullElse(orderOf(last), emittedAt * 1000), emittedAt);
			List<@Nullable String> texts = new ArrayList<>();
			earlier
				.forEach((part) -> Collections.addAll(texts, part.type(), part.json().payload(), part.json().shape()));
			record(reaction, last, lane, JsonMapper.shared().writeValueAsString(texts), emittedAt,
					DurableWaits.termsOf(rule, emission, parts));
		}
		return rule != null;
	}

	private void record(Registration reaction, OutboxRow row, long lane, @Nullable String parts, long emittedAt,
			WaitTerms terms) {
		recorder.record(List.of(new NewRow(reaction, new Lane(reaction.id(), lane), row.key(), row.type(),
				row.payload(), HandoverColumn.withParts(row.context(), parts), emittedAt, false, terms)));
	}

	/** Returns the other parts of a join that has waited, or null for any other row. */
	static @Nullable List<StoredPart> earlierParts(OutboxRow row) {
		String json = HandoverColumn.note(row, HandoverColumn.PARTS);
		if (json == null) {
			return null;
		}
		JsonNode texts = JsonMapper.shared().readTree(json);
		return IntStream.iterate(0, (i) -> i < texts.size(), (i) -> i + 3)
			.mapToObj((i) -> new StoredPart(texts.get(i).asString(),
					new StoredJson(texts.get(i + 1).asString(),
							texts.get(i + 2).isNull() ? null : texts.get(i + 2).asString())))
			.toList();
	}

	/** A part as the tables hold it. */
	record StoredPart(String type, StoredJson json) {

	}

}
