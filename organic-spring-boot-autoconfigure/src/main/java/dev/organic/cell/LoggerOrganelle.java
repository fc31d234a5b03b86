package dev.organic.cell;

import java.util.Locale;
import java.util.Objects;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.reaction.Reaction;

/**
 * Writes {@code log} chemicals to the application's log, each on one line. A chemical has
 * a {@code message} and may have a {@code level} from {@code trace} to {@code error}; the
 * default is {@code info}. The DNA key {@code logger} names the logger.
 */
public final class LoggerOrganelle {

	private static final int MAX_MESSAGE = 100_000;

	private final Log logger;

	LoggerOrganelle(Dna dna) {
		((DnaTree) dna).allowOnly("source", "enabled", "logger");
		logger = LogFactory
			.getLog(Objects.requireNonNullElse(dna.get("logger", String.class), LoggerOrganelle.class.getName()));
	}

	@Reaction("log")
	void write(Chemical entry) {
		Object message = entry.get("message");
		String line = (message == null) ? entry.toString()
				: Notation.oneLine(Outline.shorten(Notation.text(message), MAX_MESSAGE));
		String level = Notation.text(Objects.requireNonNullElse(entry.get("level"), "info"));
		switch (level.strip().toLowerCase(Locale.ROOT)) {
			case "trace" -> logger.trace(line);
			case "debug" -> logger.debug(line);
			case "info" -> logger.info(line);
			case "warn", "warning" -> logger.warn(line);
			case "error", "fatal" -> logger.error(line);
			default -> logger.warn(line + " (Its level '" + Notation.oneLine(Outline.shorten(level, 40))
					+ "' is none of trace, debug, info, warn and error.)");
		}
	}

}
