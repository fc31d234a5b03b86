package dev.organic.jdbc.internal.database;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

import dev.organic.chemical.internal.Digests;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.plasma.internal.call.Failures;

/** Turns chemicals and their keys into what the tables hold. */
public record Payloads(ChemicalJson json, long maxBytes) {

	private static final int MAX_TYPE = 255;

	public String type(Object chemical) {
		String type = Chemicals.typeOf(chemical);
		if (type.length() > MAX_TYPE || type.indexOf('\0') >= 0) {
			throw new IllegalArgumentException("Chemical " + Failures.quoteType(chemical)
					+ " cannot be stored: a type may have " + MAX_TYPE + " characters, and no NUL.");
		}
		return type;
	}

	public String write(Object chemical) {
		String payload = json.write(chemical);
		if (3L * payload.length() > maxBytes && payload.getBytes(StandardCharsets.UTF_8).length > maxBytes) {
			throw new IllegalArgumentException(
					"Chemical %s is larger than %d bytes as JSON. Refer to large data by an id, or raise organic.jdbc.max-payload-size."
						.formatted(Failures.quoteType(chemical), maxBytes));
		}
		return payload;
	}

	/**
	 * Hashes keys to a number that is not negative. This is part of the table format: see
	 * the manual.
	 */
	public static long hash(List<Object> keys) {
		return ByteBuffer.wrap(Digests.sha256(ChemicalKeys.canonical(keys))).getLong() & Long.MAX_VALUE;
	}

	/** Spells a key for people. */
	public static String label(Object key) {
		return Outline.shorten(Notation.oneLine((key instanceof String text) ? text : Notation.print(key)), 250);
	}

	/** Returns a chemical with no fields for a payload that cannot be read. */
	public RestoredChemical readLeniently(String type, String payload) {
		try {
			return json.read(type, payload);
		}
		catch (IllegalArgumentException ex) {
			return new RestoredChemical(type, Map.of());
		}
	}

}
