package dev.organic.dna.internal;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.origin.TextResourceOrigin;

/** The lines of a YAML file, for finding how a key or a value was spelled. */
final class YamlLines {

	private static final Pattern BARE_KEY = Pattern.compile("(?:^|[\\s{,])([\\w.]++)\\s*:");

	private static final Pattern TOKEN = Pattern.compile("(?:&\\S+\\s*)?+([^\\s,\\]}]*)");

	private final List<String> lines;

	/** For each line, the nearest one above it that is indented less, or -1. */
	private final int[] parents;

	YamlLines(byte[] file) {
		String text = ByteOrderMark.decode(file, (bytes) -> new String(bytes, StandardCharsets.UTF_8));
		lines = List.of(text.split("\r\n|[\r\n\u0085\u2028\u2029]", -1));
		parents = new int[lines.size()];
		int[] depths = new int[lines.size()];
		int last = -1;
		for (int i = 0; i < lines.size(); i++) {
			String content = lines.get(i).stripLeading();
			depths[i] = lines.get(i).length() - content.length();
			parents[i] = last;
			while (parents[i] >= 0 && depths[parents[i]] >= depths[i]) {
				parents[i] = parents[parents[i]];
			}
			last = (content.isEmpty() || content.startsWith("#")) ? last : i;
		}
	}

	/**
	 * YAML reads the key {@code NO} as false and {@code 007} as 7. The spelling is that
	 * of the nearest such key before the value.
	 */
	String keyAsWritten(String converted, TextResourceOrigin.Location value) {
		for (int i = Math.min(value.getLine(), lines.size() - 1); i >= 0; i = parents[i]) {
			String line = lines.get(i);
			Optional<String> key = BARE_KEY.matcher(line)
				.region(0, (i == value.getLine()) ? Math.min(value.getColumn(), line.length()) : line.length())
				.results()
				.map((match) -> match.group(1))
				.filter((word) -> means(word, converted))
				.reduce((first, last) -> last);
			if (key.isPresent()) {
				return key.get();
			}
		}
		return converted;
	}

	private static boolean means(String word, String converted) {
		if (word.matches("0[0-7]{1,10}")) {
			return converted.equals(Long.toString(Long.parseLong(word, 8)));
		}
		if (word.matches("[0-9]+\\.[0-9]+")) {
			return converted.equals(Double.valueOf(word).toString());
		}
		return word.equals(converted) || word.matches(
				converted.equals("true") ? "(?i)true|yes|on" : converted.equals("false") ? "(?i)false|no|off" : "");
	}

	/** Returns the word at a value's place, past any anchor. */
	@Nullable String token(TextResourceOrigin.Location value) {
		if (value.getLine() >= lines.size()) {
			return null;
		}
		String line = lines.get(value.getLine());
		int column = Math.min(value.getColumn(), line.codePointCount(0, line.length()));
		Matcher token = TOKEN.matcher(line).region(line.offsetByCodePoints(0, column), line.length());
		return token.lookingAt() ? token.group(1) : null;
	}

}
