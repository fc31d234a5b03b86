package dev.organic.outbox.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.monitor.Handover;

/**
 * A {@link Handover} in the column {@code context}: a flat JSON object, with the sender
 * under {@code sender}.
 */
final class HandoverColumn {

	private static final String SENDER = "sender";

	private HandoverColumn() {
	}

	static String write(Handover handover) {
		Map<String, String> all = new LinkedHashMap<>(handover.context());
		all.put(SENDER, handover.sender().toString());
		return JsonMapper.shared().writeValueAsString(all);
	}

	/**
	 * A context that cannot be read is left out: it is no reason to hold the reaction
	 * back.
	 */
	static Handover read(@Nullable String json, HandedOverCalls calls) {
		Map<String, String> all = new LinkedHashMap<>();
		try {
			JsonMapper.shared()
				.readTree(Objects.requireNonNullElse(json, "{}"))
				.forEachEntry((name, value) -> all.put(name, value.asString("")));
		}
		catch (JacksonException ex) {
			all.clear();
		}
		return calls.restore(Objects.requireNonNullElse(all.remove(SENDER), ""), all);
	}

}
