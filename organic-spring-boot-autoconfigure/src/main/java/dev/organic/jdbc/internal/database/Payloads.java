package dev.organic.jdbc.internal.database;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.internal.Digests;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Surrogates;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.ChemicalPacker;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.json.StoredJson;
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

	/** As {@link ChemicalPacker#forCall}. */
	public StoredJson forCall(Object chemical, Function<Object, Map<Integer, Object>> arguments) {
		return checked(chemical, json.packer().forCall(chemical, arguments, maxBytes));
	}

	/** For a chemical of the library's own that holds only texts and maps of them. */
	public StoredJson ofTexts(Object chemical) {
		return checked(chemical, new StoredJson(
				Surrogates.escapeLone(JsonMapper.shared().writeValueAsString(Chemicals.fieldsOf(chemical))), null));
	}

	public StoredJson forStore(Object chemical) {
		return checked(chemical, json.packer().forStore(chemical, maxBytes));
	}

	private StoredJson checked(Object chemical, StoredJson stored) {
		String payload = stored.payload();
		if (3L * payload.length() > maxBytes && payload.getBytes(StandardCharsets.UTF_8).length > maxBytes) {
			throw new IllegalArgumentException(
					"Chemical %s is larger than %d bytes as JSON. Refer to large data by an id, or raise organic.jdbc.max-payload-size."
						.formatted(Failures.quoteType(chemical), maxBytes));
		}
		return stored;
	}

	/**
	 * Hashes keys to a number that is not negative. This is part of the table format: see
	 * the manual.
	 */
	public static long hash(List<Object> keys) {
		return ByteBuffer.wrap(Digests.sha256(ChemicalKeys.canonical(keys))).getLong() & Long.MAX_VALUE;
	}

	/** Does without a shape that cannot be read, and then without the payload. */
	public RestoredChemical readLeniently(String type, StoredJson stored) {
		try {
			return json.read(type, stored, Source.CALL);
		}
		catch (IllegalArgumentException ex) {
			return readLeniently(type, new StoredJson((stored.shape() != null) ? stored.payload() : "{}", null));
		}
	}

}
