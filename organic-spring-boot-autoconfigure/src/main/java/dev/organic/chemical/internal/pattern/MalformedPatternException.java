package dev.organic.chemical.internal.pattern;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Outline;

/**
 * A pattern was refused. Callers who know whose pattern it is put that before the detail.
 */
public final class MalformedPatternException extends IllegalArgumentException {

	private static final int MAX_QUOTED = 200;

	private final String detail;

	MalformedPatternException(String pattern, String fault) {
		this("\"" + Notation.oneLine(Outline.shorten(pattern, MAX_QUOTED)) + "\": "
				+ Notation.oneLine(Outline.shorten(fault, 2 * MAX_QUOTED)) + ".");
	}

	private MalformedPatternException(String detail) {
		super("Cannot use the pattern " + detail);
		this.detail = detail;
	}

	static MalformedPatternException at(String text, int position, String what, @Nullable String advice) {
		int lineStart = text.lastIndexOf('\n', position - 1) + 1;
		String line = (lineStart == 0) ? ""
				: "line " + (text.substring(0, lineStart).chars().filter((c) -> c == '\n').count() + 1) + ", ";
		return new MalformedPatternException(text,
				what + " at " + line + "column " + (position - lineStart + 1) + sentence(advice));
	}

	static String sentence(@Nullable String advice) {
		return (advice != null) ? ". " + advice : "";
	}

	/** The pattern in quotes, then the fault and its position. */
	public String detail() {
		return detail;
	}

}
