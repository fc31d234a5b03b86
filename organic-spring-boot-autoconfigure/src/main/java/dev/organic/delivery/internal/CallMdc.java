package dev.organic.delivery.internal;

import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

import org.springframework.util.ClassUtils;

import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Handover;

/**
 * The MDC that one deferred call had. A failure is logged only when its transaction has
 * rolled back, and by then the call's scopes are closed.
 */
public final class CallMdc {

	/** What stands before an MDC key in the context of a {@link Handover}. */
	public static final String PREFIX = "mdc.";

	private static final boolean SLF4J = ClassUtils.isPresent("org.slf4j.MDC", CallMdc.class.getClassLoader());

	private final Handover handover;

	/** Null if the call has not run, or had none. */
	private @Nullable Map<String, String> seen;

	public CallMdc(Handover handover) {
		this.handover = handover;
	}

	/**
	 * Takes the MDC down as a call ends, and leaves nothing of it to the thread's next.
	 */
	public ReactionCall watching(ReactionCall call) {
		return !SLF4J ? call : (chemical) -> {
			Map<String, String> before = MDC.getCopyOfContextMap();
			try {
				return call.receive(chemical);
			}
			finally {
				seen = MDC.getCopyOfContextMap();
				if (!Objects.equals(seen, before)) {
					restore(before);
				}
			}
		};
	}

	public void run(Runnable logging) {
		if (!SLF4J) {
			logging.run();
			return;
		}
		Map<String, String> before = MDC.getCopyOfContextMap();
		if (seen != null) {
			MDC.setContextMap(seen);
		}
		else {
			put(handover.context());
		}
		try {
			logging.run();
		}
		finally {
			restore(before);
		}
	}

	/** Adds the entries that were handed over to this thread's MDC. */
	public static void put(Map<String, String> context) {
		context.forEach((key, value) -> {
			if (key.startsWith(PREFIX)) {
				MDC.put(key.substring(PREFIX.length()), value);
			}
		});
	}

	/** Many decorators fail on a thread that has never had an MDC. */
	static void makeEmpty() {
		if (SLF4J) {
			restore(null);
		}
	}

	private static void restore(@Nullable Map<String, String> before) {
		MDC.setContextMap(Objects.requireNonNullElse(before, Map.of()));
	}

}
