package dev.organic.outbox.internal;

import java.util.List;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.outbox.Outbox;

/** Tells an operator who has mistyped a reaction's id. */
public final class ReactionIds {

	private ReactionIds() {
	}

	/** Throws an {@link IllegalArgumentException} unless one of these has the id. */
	public static void require(String id, List<Outbox.Backlog> reactions) {
		List<String> ids = reactions.stream().map(Outbox.Backlog::id).toList();
		if (!ids.contains(id)) {
			String shown = Notation.oneLine(Outline.shorten(id, 300));
			throw new IllegalArgumentException("No DURABLE reaction has the id '" + shown + "', and no row is of one. "
					+ RelaxedNames.suggestion(shown, ids) + "In a URL, write # as %23.");
		}
	}

}
