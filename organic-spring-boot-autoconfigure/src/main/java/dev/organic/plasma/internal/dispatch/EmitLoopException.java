package dev.organic.plasma.internal.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.organic.plasma.ReactionException;
import dev.organic.plasma.internal.call.Failures;

/**
 * The nesting limit was passed. It learns the loop from the reactions that it unwinds, so
 * an emit keeps no trail.
 */
final class EmitLoopException extends ReactionException {

	private static final int MAX_HOPS = 32;

	/** Innermost first. */
	private final List<String> hops = new CopyOnWriteArrayList<>();

	private final String type;

	private volatile boolean complete;

	EmitLoopException(int limit, Object chemical) {
		super("Emits are nested more than " + limit + " deep", List.of());
		this.type = Failures.quoteType(chemical);
	}

	void unwound(String reaction, Object chemical) {
		String hop = Failures.quoteType(chemical) + " -> " + reaction;
		complete = complete || hops.contains(hop) || hops.size() == MAX_HOPS;
		if (!complete) {
			hops.add(hop);
		}
	}

	@Override
	public String getMessage() {
		List<String> path = new ArrayList<>(hops);
		Collections.reverse(path);
		path.add(type);
		return super.getMessage() + ": " + String.join(" -> ", path)
				+ ". Break the loop, or raise organic.plasma.max-nesting if this depth is meant.";
	}

}
