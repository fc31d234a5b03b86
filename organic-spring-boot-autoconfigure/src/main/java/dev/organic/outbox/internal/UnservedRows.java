package dev.organic.outbox.internal;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.outbox.Outbox;

/** Warns of rows that this application may have been meant to run, and will not. */
final class UnservedRows {

	private static final Duration OVERDUE = Duration.ofMinutes(5);

	private static final int MAX_DUE = 10_000;

	private static final Log logger = LogFactory.getLog(Outbox.class);

	private final Set<OutboxTable.Foreign> reported = new HashSet<>();

	private final Set<String> due = ConcurrentHashMap.newKeySet();

	private final OutboxTable table;

	private final Set<String> reactions;

	private long nextLook;

	UnservedRows(OutboxTable table, Set<String> reactions) {
		this.table = table;
		this.reactions = reactions;
	}

	void reportOrphans() {
		new OutboxCensus(table.database()).tallies(0)
			.stream()
			.filter((tally) -> !reactions.contains(tally.reaction()))
			.forEach((tally) -> logger.warn(
					"The outbox keeps %d rows for %s, and no reaction has that id. If it was renamed, set @Reaction(id = \"%2$s\")."
						.formatted(tally.pending() + tally.dead(), Notation.oneLine(tally.reaction()))));
	}

	/** Warns once of a reaction whose wait has ended, and that is not here. */
	void reportDue(String reaction) {
		if (due.size() < MAX_DUE && due.add(reaction)) {
			logger.warn(
					"A call that waited for %s is due, and no reaction here has that id. The outbox keeps it. If the reaction was renamed, set @Reaction(id = \"%1$s\")."
						.formatted(Notation.oneLine(reaction)));
		}
	}

	/** Looks only now and then, since it reads the whole table. */
	synchronized void reportForeign(long now) {
		if (now < nextLook) {
			return;
		}
		nextLook = now + OVERDUE.toMillis();
		for (OutboxTable.Foreign rows : table.foreign(now - OVERDUE.toMillis())) {
			if (reactions.contains(rows.reaction()) && reported.add(rows)) {
				logger
					.warn(("The outbox keeps old rows for %s that belong to the application '%s', and this one, '%s', leaves them alone. "
							+ "If it should run them, as after a change of its name, set organic.jdbc.application to the same in both.")
						.formatted(rows.reaction(), Notation.oneLine(rows.application()),
								table.database().application()));
			}
		}
	}

}
