package dev.organic.chemical.internal;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Hashes text. */
public final class Digests {

	private Digests() {
	}

	/** Tells a class from others without naming it. Tables and topics hold this. */
	public static String idOf(Class<?> type) {
		return HexFormat.of().formatHex(sha256(type.getName()), 0, 8);
	}

	public static byte[] sha256(String text) {
		try {
			return MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException("Every JVM has SHA-256", ex);
		}
	}

}
