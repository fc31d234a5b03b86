package dev.organic.actuate.internal;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.util.StringUtils;

import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.ReactionIds;

/** Checks, logs and makes the writes of the {@link OutboxEndpoint}. */
final class OutboxWrites {

	private final WriteLog log = new WriteLog(Outbox.class);

	private final Outbox outbox;

	OutboxWrites(Outbox outbox) {
		this.outbox = outbox;
	}

	boolean retry(@Nullable SecurityContext caller, long id) {
		log.asked(caller, "retry outbox row " + id);
		return outbox.retry(id);
	}

	boolean discard(@Nullable SecurityContext caller, long id, boolean onlyIfDead) {
		log.asked(caller, "discard outbox row " + id);
		return onlyIfDead ? outbox.discardDeadLetter(id) : outbox.discard(id);
	}

	Map<String, Object> change(@Nullable SecurityContext caller, @Nullable String reaction, @Nullable String errorClass,
			@Nullable String action) {
		String id = required(reaction);
		String verb = Objects.requireNonNullElse(action, "retry").toLowerCase(Locale.ROOT);
		if (verb.equals("retry")) {
			log.asked(caller, "retry " + deadLetters(id, errorClass));
			return Map.of("retried", counted(id, errorClass, outbox.retryAll(id, errorClass)));
		}
		if (!verb.equals("pause") && !verb.equals("resume")) {
			throw RefusalBody.of("action must be retry, pause or resume. To discard, send DELETE.");
		}
		if (errorClass != null) {
			throw RefusalBody.of("A reaction is paused and resumed as a whole. Leave errorClass out.");
		}
		log.asked(caller, verb + " " + id);
		boolean pausing = verb.equals("pause");
		try {
			if (!(pausing ? outbox.pause(id) : outbox.resume(id))) {
				requireKnown(id);
			}
		}
		catch (IllegalArgumentException | IllegalStateException ex) {
			throw RefusalBody.of(String.valueOf(ex.getMessage()));
		}
		return Map.of("paused", pausing);
	}

	Map<String, Object> discardAll(@Nullable SecurityContext caller, @Nullable String reaction,
			@Nullable String errorClass) {
		String id = required(reaction);
		log.asked(caller, "discard " + deadLetters(id, errorClass));
		return Map.of("discarded", counted(id, errorClass, outbox.discardAll(id, errorClass)));
	}

	private static String required(@Nullable String reaction) {
		if (!StringUtils.hasText(reaction)) {
			throw RefusalBody.of("reaction is missing. Give the id of one, as GET lists them under reactions.");
		}
		return RefusalBody.text("reaction", reaction);
	}

	/** An empty class is more likely a script's mistake than a wish for all. */
	private static String deadLetters(String reaction, @Nullable String errorClass) {
		if (errorClass != null && errorClass.isBlank()) {
			throw RefusalBody.of("errorClass is empty. Give the full name of a class, or leave it out for all.");
		}
		return "the dead letters of " + reaction
				+ ((errorClass != null) ? " with " + RefusalBody.text("errorClass", errorClass) : "");
	}

	/** A write that found nothing may have a name wrong. */
	private long counted(String reaction, @Nullable String errorClass, long count) {
		if (count == 0) {
			requireKnown(reaction);
			if (errorClass != null) {
				requireFullName(reaction, errorClass);
			}
		}
		return count;
	}

	private void requireFullName(String reaction, String errorClass) {
		for (Outbox.ErrorGroup group : outbox.errors()) {
			String name = group.errorClass();
			if (group.reaction().equals(reaction)
					&& (name.endsWith("." + errorClass) || name.endsWith("$" + errorClass))) {
				throw RefusalBody.of("errorClass takes the full name. Did you mean " + name + "?");
			}
		}
	}

	private void requireKnown(String reaction) {
		try {
			ReactionIds.require(reaction, outbox.reactions());
		}
		catch (IllegalArgumentException ex) {
			throw RefusalBody.of(String.valueOf(ex.getMessage()));
		}
	}

}
