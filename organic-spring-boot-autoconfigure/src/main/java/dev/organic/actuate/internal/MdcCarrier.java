package dev.organic.actuate.internal;

import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.delivery.internal.CallMdc;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Interceptor;

/** Takes the emitter's MDC along to a deferred call. */
public final class MdcCarrier implements Interceptor {

	private static final int MAX_ENTRIES = 100;

	@Override
	public void handOver(Map<String, String> context) {
		current().entrySet()
			.stream()
			.filter((entry) -> entry.getValue() != null)
			.limit(MAX_ENTRIES)
			.forEach((entry) -> context.put(CallMdc.PREFIX + entry.getKey(), Outline.shorten(entry.getValue())));
	}

	@Override
	public @Nullable Object around(Hop hop, ReactionCall next) throws Throwable {
		Map<String, String> handedOver = hop.context();
		if (handedOver == null) {
			return next.receive(hop.chemical());
		}
		Map<String, String> before = current();
		CallMdc.put(handedOver);
		try {
			return next.receive(hop.chemical());
		}
		finally {
			MDC.setContextMap(before);
		}
	}

	private static Map<String, String> current() {
		return Objects.requireNonNullElse(MDC.getCopyOfContextMap(), Map.of());
	}

}
