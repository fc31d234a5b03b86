package dev.organic.plasma.internal.monitor;

import java.util.Map;

/**
 * What goes with a chemical to a reaction that runs later.
 *
 * @param context what the {@link Interceptor}s want to find again there
 */
public record Handover(Participant sender, Map<String, String> context) {
}
