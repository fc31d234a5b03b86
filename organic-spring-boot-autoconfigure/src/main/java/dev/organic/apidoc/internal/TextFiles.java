package dev.organic.apidoc.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

import org.springframework.core.io.Resource;

import dev.organic.dna.internal.ByteOrderMark;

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
		return ByteOrderMark.decode(bytes, TextFiles::utf8OrWindows);
	}

	private static String utf8OrWindows(byte[] bytes) {
		try {
			return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
		}
		catch (CharacterCodingException ex) {
			return new String(bytes, Charset.forName("windows-1252"));
		}
	}

}
