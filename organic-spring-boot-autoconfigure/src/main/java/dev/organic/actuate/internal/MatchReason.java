package dev.organic.actuate.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.plasma.internal.dispatch.Prospect;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Says what would become of a chemical at one subscription that it reaches.
 *
 * @param secret whether to keep the patterns back
 */
record MatchReason(Prospect match, Object chemical, PatternMatching matching, boolean secret) {

	/** The id under which its calls are rows of the outbox, if they may be. */
	@Nullable String outboxId() {
		ReactionInfo info = match.info();
		return isSynapse() ? WiringReport.senderOf(info.participant())
				: description().delivery().equals("DURABLE") ? info.id() : null;
	}

	private boolean isSynapse() {
		return match.info().method() == null && match.info().id().equals(match.info().participant().name() + "#out");
	}

	private ReactionInfo.Description description() {
		return Objects.requireNonNullElseGet(match.info().description(),
				() -> ReactionInfo.Description.inline(match.selector().patterns()));
	}

	/**
	 * Puts it into words.
	 * @param plain the chemical as a map of its fields
	 */
	Explanation.Verdict verdict(Chemical plain, Set<String> paused) {
		ReactionInfo info = match.info();
		List<ChemicalPattern> patterns = description().patterns();
		List<ChemicalPattern> fitting = patterns.stream()
			.filter((pattern) -> matching.testFor(Selector.of(pattern)).test(chemical))
			.toList();
		List<String> sentences = new ArrayList<>();
		sentences.add(secret ? "It matches the pattern of a subscribed function."
				: "It matches " + spell(fitting.isEmpty() ? patterns : fitting) + ".");
		if (!matching.testFor(match.selector()).test(FieldCarrier.unwrap(plain))) {
			sentences.add("That holds for an instance of its class, and not for a map with these fields.");
		}
		if (!info.principal().equals(info)) {
			sentences.add("It cancels the calls of " + info.principal().id() + " that wait for its key.");
		}
		if (isSynapse()) {
			sentences.add("The synapse sends it to other cells, unless it came from one.");
		}
		if (match.join() != null && fitting.size() < patterns.size()) {
			sentences.add("The join also needs "
					+ (secret ? "its other parts"
							: spell(patterns.stream().filter((part) -> !fitting.contains(part)).toList()))
					+ ((match.key() != null) ? " with the same " + match.key() : "") + ".");
		}
		ReactionInfo.Wait wait = info.waitRule();
		if (wait != null) {
			sentences.add("The call waits " + wait.inWords() + ".");
		}
		else if (info.isDeferred()) {
			sentences.add(
					"It is " + description().delivery() + ", so it runs once the emitter's transaction has committed.");
		}
		if (paused.contains(Objects.requireNonNullElse(outboxId(), ""))) {
			sentences.add("It is paused, so its calls collect in the outbox.");
		}
		String refusal = refusal(match.key(), wait);
		if (refusal != null) {
			sentences.add("But the emit would fail. " + refusal);
		}
		return new Explanation.Verdict(info.id(), true, String.join(" ", sentences), refusal != null);
	}

	private static String spell(List<ChemicalPattern> patterns) {
		return Outline.shorten(patterns.stream().map(Object::toString).collect(Collectors.joining(" and ")), 1000);
	}

	private @Nullable String refusal(@Nullable FieldPath key, ReactionInfo.@Nullable Wait wait) {
		try {
			if (key != null) {
				var unused = ChemicalKeys.require(chemical, key);
			}
			if (wait != null) {
				wait.check(chemical, match.join() != null);
			}
			return null;
		}
		catch (IllegalArgumentException ex) {
			return ex.getMessage();
		}
	}

}
