package dev.organic.web.internal;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

import org.springframework.util.StringUtils;

/**
 * Percent-encoding as the WHATWG URL standard has it: what is encoded already stays, and
 * a malformed escape is text.
 */
final class PercentEncoding {

	private static final HexFormat HEX = HexFormat.of().withUpperCase();

	private PercentEncoding() {
	}

	/** Encodes controls, all beyond ASCII, and the given characters. */
	static String encode(String text, String also) {
		StringBuilder encoded = new StringBuilder(text.length());
		for (byte b : text.getBytes(StandardCharsets.UTF_8)) {
			if (b < ' ' || b == 0x7F || also.indexOf(b) >= 0) {
				encoded.append('%').append(HEX.toHexDigits(b));
			}
			else {
				encoded.append((char) b);
			}
		}
		return encoded.toString();
	}

	static List<Map.Entry<String, String>> readForm(String text) {
		List<Map.Entry<String, String>> pairs = new ArrayList<>();
		for (String pair : StringUtils.tokenizeToStringArray(text, "&", false, true)) {
			int equals = (pair + "=").indexOf('=');
			pairs.add(Map.entry(decode(pair.substring(0, equals)),
					decode(pair.substring(Math.min(equals + 1, pair.length())))));
		}
		return pairs;
	}

	private static String decode(String text) {
		byte[] bytes = text.replace('+', ' ').getBytes(StandardCharsets.UTF_8);
		int size = 0;
		for (int i = 0; i < bytes.length; i++) {
			if (bytes[i] == '%' && i + 2 < bytes.length && HexFormat.isHexDigit(bytes[i + 1])
					&& HexFormat.isHexDigit(bytes[i + 2])) {
				bytes[size++] = (byte) (16 * HexFormat.fromHexDigit(bytes[i + 1])
						+ HexFormat.fromHexDigit(bytes[i + 2]));
				i += 2;
			}
			else {
				bytes[size++] = bytes[i];
			}
		}
		return new String(bytes, 0, size, StandardCharsets.UTF_8);
	}

	static String writeForm(List<Map.Entry<String, String>> pairs) {
		return pairs.stream()
			.map((pair) -> URLEncoder.encode(pair.getKey(), StandardCharsets.UTF_8) + "="
					+ URLEncoder.encode(pair.getValue(), StandardCharsets.UTF_8))
			.collect(Collectors.joining("&"));
	}

}
