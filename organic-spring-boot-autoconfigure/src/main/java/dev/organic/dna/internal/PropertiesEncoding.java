package dev.organic.dna.internal;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Mends the text of one properties file, which Boot has read as ISO-8859-1. Only
 * characters that stand in the file as bytes are changed, so escapes keep their meaning.
 */
final class PropertiesEncoding {

	private static final String SEQUENCE = "[\\xC2-\\xDF][\\x80-\\xBF]|[\\xE0-\\xEF][\\x80-\\xBF]{2}|[\\xF0-\\xF4][\\x80-\\xBF]{3}";

	private static final Pattern UNIT = Pattern.compile(SEQUENCE + "|[\\x80-\\xFF]");

	private static final Pattern RUN = Pattern.compile("[\\x80-\\xFF]+");

	private static final Charset WINDOWS = Charset.forName("windows-1252");

	/** The characters that the file has in UTF-8, each as Boot has read it. */
	private final Set<String> sequences = new HashSet<>();

	/** The runs of bytes that are not UTF-8. */
	private final Set<String> others = new HashSet<>();

	private final BitSet otherBytes = new BitSet();

	PropertiesEncoding(byte[] file) {
		List<String> runs = RUN.matcher(new String(file, StandardCharsets.ISO_8859_1))
			.results()
			.map(MatchResult::group)
			.distinct()
			.toList();
		boolean utf8 = runs.stream().allMatch(PropertiesEncoding::isUtf8);
		for (String run : runs) {
			// In a file that is not all UTF-8, a pair such as É’ is so only by chance.
			if (utf8 || (isUtf8(run) && (run.length() > 2 || run.charAt(0) <= 0xC5))) {
				UNIT.matcher(run).results().map(MatchResult::group).forEach(sequences::add);
			}
			else {
				others.add(run);
				run.chars().forEach(otherBytes::set);
			}
		}
	}

	static boolean mayConcern(String text) {
		return RUN.matcher(text).find();
	}

	private static boolean isUtf8(String run) {
		byte[] bytes = run.getBytes(StandardCharsets.ISO_8859_1);
		return Arrays.equals(new String(bytes, StandardCharsets.UTF_8).getBytes(StandardCharsets.UTF_8), bytes);
	}

	/** Reads UTF-8 as that, and any other byte as Windows-1252. */
	String decode(String text) {
		return UNIT.matcher(text).replaceAll((unit) -> {
			byte[] bytes = unit.group().getBytes(StandardCharsets.ISO_8859_1);
			return sequences.contains(unit.group()) ? new String(bytes, StandardCharsets.UTF_8)
					: unit.group().chars().allMatch(otherBytes::get) ? new String(bytes, WINDOWS) : unit.group();
		});
	}

	/**
	 * Whether a text is probably in yet another code page: Western words have no long run
	 * of letters beyond ASCII.
	 */
	boolean isDoubtful(String text) {
		return RUN.matcher(text)
			.results()
			.map(MatchResult::group)
			.anyMatch((run) -> others.contains(run) && (run.length() > 3 || decode(run).indexOf('\uFFFD') >= 0));
	}

}
