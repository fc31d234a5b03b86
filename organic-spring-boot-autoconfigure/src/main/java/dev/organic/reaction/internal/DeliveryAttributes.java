package dev.organic.reaction.internal;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * The attributes of a {@link Reaction} that say when it runs, checked against each other.
 */
record DeliveryAttributes(Delivery delivery, boolean once, @Nullable FieldPath key, @Nullable Duration within) {

	private static final DeliveryAttributes PLAIN = new DeliveryAttributes(Delivery.INLINE, false, null, null);

	static DeliveryAttributes of(Reaction annotation, ReactionSignature signature, Environment environment, String id) {
		if (annotation.delivery() == Delivery.INLINE && !annotation.once() && annotation.key().isEmpty()
				&& annotation.within().isEmpty()) {
			return PLAIN;
		}
		String key = resolve(annotation.key(), environment, id);
		String within = resolve(annotation.within(), environment, id);
		DeliveryAttributes attributes = new DeliveryAttributes(annotation.delivery(), annotation.once(),
				key.isEmpty() ? null : FieldPath.of(key), within.isEmpty() ? null : duration(within, id));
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

	private static Duration duration(String text, String id) {
		WiringException refusal = new WiringException(
				"Reaction " + id + " has within = \"" + text + "\", which is no positive duration.",
				"Write it as in 500ms, 30m or 2d.");
		try {
			Duration duration = DurationStyle.detectAndParse(text);
			if (!duration.isNegative() && !duration.isZero()) {
				return duration;
			}
		}
		catch (IllegalArgumentException ex) {
			refusal.addSuppressed(ex);
		}
		throw refusal;
	}

	private void check(ReactionSignature signature, String id) {
		if (within != null && (key == null || !signature.isJoin())) {
			throw new WiringException("Reaction " + id + " has 'within', which only a join with a key can use.",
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
