package dev.organic.gene.internal;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.delivery.internal.wait.WaitSettings;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;

/**
 * What a gene says about waiting.
 *
 * @param within the limit of its join, if it is one
 * @param delivery null to wait in the database where there is one
 */
record GeneWait(WaitRule rule, @Nullable FieldPath key, @Nullable Duration within, @Nullable Delivery delivery) {

	/** Returns null for a gene that does not wait. */
	static @Nullable GeneWait read(String name, DnaTree dna, boolean join, boolean answers) {
		String owner = "Gene " + name + dna.node().where();
		WaitSettings settings = new WaitSettings(owner, text(dna, "after"), text(dna, "at"), text(dna, "debounce"),
				dna.patterns("unless", dna.describe("unless")));
		if (!settings.isSet()) {
			for (String key : List.of("key", "within", "delivery")) {
				if (!text(dna, key).isEmpty()) {
					throw new WiringException(dna.describe(key) + " goes only with a wait.",
							"Add after, at or debounce, or remove it.");
				}
			}
			return null;
		}
		if (answers) {
			throw new WiringException(
					owner + " has " + settings.first() + " and an answer, which its emitter needs at once.",
					"Use emit or store, or remove the wait.");
		}
		String key = text(dna, "key");
		String limit = text(dna, "within");
		Duration within = limit.isEmpty() ? null : WaitSettings.positive(owner, "within", limit);
		WaitRule rule = settings.toRule(!key.isEmpty(), join, within);
		if (within != null && !join && !rule.replaces()) {
			throw new WiringException(dna.describe("within") + " goes only with debounce, or several triggers.",
					"Remove it.");
		}
		return new GeneWait(rule, key.isEmpty() ? null : FieldPath.of(key), within, delivery(dna));
	}

	private static @Nullable Delivery delivery(DnaTree dna) {
		String text = text(dna, "delivery");
		return text.isEmpty() ? null
				: Stream.of(Delivery.ASYNC, Delivery.DURABLE)
					.filter((delivery) -> delivery.name().equalsIgnoreCase(text))
					.findFirst()
					.orElseThrow(() -> new WiringException(dna.describe("delivery") + " is no delivery that can wait.",
							"Write durable, or async to wait in memory."));
	}

	private static String text(DnaTree dna, String key) {
		Object value = dna.get(key);
		if (value instanceof Map<?, ?> || value instanceof List<?>) {
			throw new WiringException(dna.describe(key) + " holds more than one value.", "Write it as plain text.");
		}
		return (value != null) ? value.toString().strip() : "";
	}

}
