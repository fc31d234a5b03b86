package dev.organic.outbox.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.monitor.Handover;

/**
 * A {@link Handover} in the column {@code context}: a flat JSON object, with the sender
 * under {@code sender}. For a row in a lane that is not its reaction's own, it begins
 * with a {@link NamedLane}.
 */
final class HandoverColumn {

	/** The note of a waiting join's part or cancel: its place among the emits. */
	static final String ORDER = "organic.order";

	/** The note of a join that has waited: its other parts. */
	static final String PARTS = "organic.parts";

	private static final String SENDER = "sender";

	private static final String LANE = "organic.lane";

	private static final String OWN_LANE = "organic.own";

	/** The SQL condition that a row has a named lane. */
	static final String HAS_LANE = "context LIKE '{\"" + LANE + "\":%,\"" + OWN_LANE + "\":%'";

	/** The SQL for as much of such a row's column as {@link #laneIn} needs. */
	static final String LANE_PART = "SUBSTRING(context, 1, POSITION(',\"" + OWN_LANE + "\":' IN context) - 1)";

	private HandoverColumn() {
	}

	static String write(Handover handover, @Nullable NamedLane lane, Map<String, String> notes) {
		Map<String, String> all = new LinkedHashMap<>(handover.context());
		all.remove(ORDER);
		all.remove(PARTS);
		all.putAll(notes);
		all.put(SENDER, handover.sender().toString());
		return write(all, lane);
	}

	/** Rewrites a row's column for the table of waits. */
	static String withParts(@Nullable String json, @Nullable String parts) {
		Map<String, String> all = entries(json);
		all.remove(ORDER);
		all.compute(PARTS, (same, old) -> parts);
		return write(all, null);
	}

	static @Nullable String note(OutboxRow row, String name) {
		String json = row.context();
		return (json != null && json.contains(name)) ? entries(json).get(name) : null;
	}

	static String movedTo(@Nullable NamedLane lane, @Nullable String json) {
		return write(entries(json), lane);
	}

	private static String write(Map<String, String> entries, @Nullable NamedLane lane) {
		entries.remove(LANE);
		entries.remove(OWN_LANE);
		if (lane == null) {
			return JsonMapper.shared().writeValueAsString(entries);
		}
		Map<String, String> all = new LinkedHashMap<>();
		all.put(LANE, lane.name());
		all.put(OWN_LANE, Long.toString(lane.own()));
		all.putAll(entries);
		return JsonMapper.shared().writeValueAsString(all);
	}

	static Handover read(@Nullable String json, HandedOverCalls calls) {
		Map<String, String> all = entries(json);
		List.of(LANE, OWN_LANE, ORDER, PARTS).forEach(all::remove);
		return calls.restore(Objects.requireNonNullElse(all.remove(SENDER), ""), all);
	}

	static @Nullable String laneIn(String part) {
		return entries(part + "}").get(LANE);
	}

	/** Returns the lane that a row would have if its reaction named none. */
	static long ownLane(OutboxRow row) {
		String own = entries(row.context()).get(OWN_LANE);
		return (own != null) ? Long.parseLong(own) : row.lane().id();
	}

	/**
	 * A context that cannot be read is left out: it is no reason to hold the reaction
	 * back.
	 */
	private static Map<String, String> entries(@Nullable String json) {
		Map<String, String> all = new LinkedHashMap<>();
		try {
			JsonMapper.shared()
				.readTree(Objects.requireNonNullElse(json, "{}"))
				.forEachEntry((name, value) -> all.put(name, value.asString("")));
		}
		catch (JacksonException ex) {
			all.clear();
		}
		return all;
	}

	/**
	 * The lane that a policy has named.
	 *
	 * @param own the hash of the reaction's id and the key, under which a join keeps its
	 * parts
	 */
	record NamedLane(String name, long own) {

		/** Returns null where the name is the reaction's id. */
		static @Nullable NamedLane of(String reaction, String name, Object key) {
			return name.equals(reaction) ? null : new NamedLane(name, LaneKeys.laneOf(reaction, key));
		}

	}

}
