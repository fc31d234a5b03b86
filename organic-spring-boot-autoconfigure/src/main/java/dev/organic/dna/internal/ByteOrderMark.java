package dev.organic.dna.internal;

import java.nio.charset.StandardCharsets;
import java.util.function.Function;

import org.springframework.util.StringUtils;

/** Reads text that an editor may have saved with a byte-order mark. */
public final class ByteOrderMark {

	private ByteOrderMark() {
	}

	/**
	 * Takes UTF-16 by its mark. The mark is never part of the text.
	 * @param otherwise decodes bytes that are not marked as UTF-16
	 */
	public static String decode(byte[] bytes, Function<byte[], String> otherwise) {
		return (bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE) ? new String(bytes, StandardCharsets.UTF_16)
				: StringUtils.trimLeadingCharacter(otherwise.apply(bytes), '\uFEFF');
	}

}
