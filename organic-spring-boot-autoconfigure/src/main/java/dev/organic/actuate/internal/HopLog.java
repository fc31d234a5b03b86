package dev.organic.actuate.internal;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Interceptor;

/**
 * Prints each hop to the logger {@code dev.organic.trace}, without the chemical's values.
 */
public final class HopLog implements Interceptor {

	private static final Log logger = LogFactory.getLog("dev.organic.trace");

	public static boolean isWanted() {
		return logger.isDebugEnabled();
	}

	@Override
	public @Nullable Object around(Hop hop, ReactionCall next) throws Throwable {
		if (isWanted()) {
			logger.debug(Notation.oneLine(hop.sender().name()) + " -> " + Failures.quoteType(hop.chemical()) + " -> "
					+ hop.reaction().id() + (hop.isHandover() ? " (handed over)" : ""));
		}
		return next.receive(hop.chemical());
	}

}
