package dev.organic.reaction.internal;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.core.env.Environment;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.delivery.internal.wait.WaitSettings;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * The attributes of a {@link Reaction} that say when it runs, checked against each other.
 */
record DeliveryAttributes(Delivery delivery, boolean once, @Nullable FieldPath key, @Nullable Duration within,
		@Nullable WaitRule waitRule) {

	private static final DeliveryAttributes PLAIN = new DeliveryAttributes(Delivery.INLINE, false, null, null, null);

	static DeliveryAttributes of(Reaction annotation, ReactionSignature signature, List<ChemicalPattern> unless,
			Environment environment, String id) {
		if (annotation.delivery() == Delivery.INLINE && !annotation.once() && unless.isEmpty() && (annotation.key()
				+ annotation.within() + annotation.after() + annotation.at() + annotation.debounce())
			.isEmpty()) {
			return PLAIN;
		}
		String owner = "Reaction " + id;
		String key = resolve(annotation.key(), environment, id);
		String limit = resolve(annotation.within(), environment, id);
		Duration within = limit.isEmpty() ? null : WaitSettings.positive(owner, "within", limit);
		WaitSettings wait = new WaitSettings(owner, resolve(annotation.after(), environment, id),
				resolve(annotation.at(), environment, id), resolve(annotation.debounce(), environment, id), unless);
		if (wait.isSet() && annotation.delivery() != Delivery.ASYNC && annotation.delivery() != Delivery.DURABLE) {
			throw new WiringException(
					owner + " has " + wait.first() + " and is " + annotation.delivery()
							+ ", so it runs on the emitter's thread and cannot wait.",
					"Set delivery = DURABLE, or ASYNC to wait in memory.");
		}
		DeliveryAttributes attributes = new DeliveryAttributes(annotation.delivery(), annotation.once(),
				key.isEmpty() ? null : FieldPath.of(key), within,
				wait.isSet() ? wait.toRule(!key.isEmpty(), signature.isJoin(), within) : null);
		attributes.check(signature, id);
		return attributes;
	}

	static String resolve(String text, Environment environment, String id) {
		try {
			return environment.resolveRequiredPlaceholders(text).strip();
		}
		catch (IllegalArgumentException ex) {
			throw DnaTree.unresolved("Reaction " + id, ex);
		}
	}

	private void check(ReactionSignature signature, String id) {
		if (within != null && (key == null || !signature.isJoin()) && (waitRule == null || !waitRule.replaces())) {
			throw new WiringException(
					"Reaction " + id + " has 'within', which only a join with a key can use, or 'debounce'.",
					"Give it several patterns and a key, or remove 'within'.");
		}
		if (delivery != Delivery.INLINE) {
			signature.checkDeferrable(delivery);
		}
		if (key != null) {
			signature.checkKey(key, id);
		}
		if (delivery != Delivery.DURABLE) {
			return;
		}
		if (once) {
			throw new WiringException(
					"Reaction " + id
							+ " is DURABLE and has once = true, which would not hold across restarts and instances.",
					"Remove one of the two.");
		}
		if (signature.isJoin() && key == null) {
			throw new WiringException("Reaction " + id + " is a DURABLE join with no key.",
					"Name the field that its parts share, as in key = \"orderId\".");
		}
		signature.checkStorable(id);
	}

}
