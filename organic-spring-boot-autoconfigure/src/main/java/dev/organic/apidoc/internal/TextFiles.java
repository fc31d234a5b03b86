package dev.organic.apidoc.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/** Reads text as editors save it. */
final class TextFiles {

	private TextFiles() {
	}

	/** Takes UTF-16 by its byte-order mark, else UTF-8, else Windows-1252. */
	static String read(Resource file, int limit) throws IOException {
		byte[] bytes;
		try (InputStream in = file.getInputStream()) {
			bytes = in.readNBytes(limit + 1);
		}
		if (bytes.length > limit) {
			throw new IOException(file.getFilename() + " is larger than " + limit + " bytes");
		}
		if (bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE) {
			return new String(bytes, StandardCharsets.UTF_16);
		}
		try {
			return StringUtils.trimLeadingCharacter(
					StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString(), '\uFEFF');
		}
		catch (CharacterCodingException ex) {
			return new String(bytes, Charset.forName("windows-1252"));
		}
	}

}
