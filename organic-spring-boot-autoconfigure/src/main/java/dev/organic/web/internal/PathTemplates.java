package dev.organic.web.internal;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Path patterns as text. */
public final class PathTemplates {

	/**
	 * A variable with its optional regular expression, which may have braces of its own;
	 * or the closing wildcard.
	 */
	private static final Pattern VARIABLE = Pattern.compile("\\{(\\*?)([^{}:]+)(:(?:[^{}]|\\{[^{}]*})*)?}|\\*\\*");

	private static final Pattern COLON = Pattern.compile("(?<=/):([\\p{L}_][\\p{L}\\p{N}_]*)");

	private PathTemplates() {
	}

	/** Spells {@code /:id} as <code>/{id}</code>. */
	public static String withBraces(String path) {
		return COLON.matcher(path.strip()).replaceAll("{$1}");
	}

	public static List<String> variables(String path) {
		return VARIABLE.matcher(path).results().map((found) -> found.group(2)).filter(Objects::nonNull).toList();
	}

	/** Replaces each variable, and passes the text between them through a function. */
	public static String replace(String path, Function<Variable, String> values, UnaryOperator<String> between) {
		StringBuilder replaced = new StringBuilder();
		int end = 0;
		for (MatchResult found : VARIABLE.matcher(path).results().toList()) {
			replaced.append(between.apply(path.substring(end, found.start())))
				.append(values.apply(new Variable(Objects.requireNonNullElse(found.group(2), "rest"),
						!"".equals(found.group(1)), Objects.requireNonNullElse(found.group(3), ""))));
			end = found.end();
		}
		return replaced.append(between.apply(path.substring(end))).toString();
	}

	/** Returns a text that two patterns share if they match the same paths. */
	public static String shape(String path) {
		return replace(path,
				(variable) -> variable.isRest() ? "**"
						: variable.constraint().isEmpty() ? "*" : "{" + variable.constraint() + "}",
				UnaryOperator.identity());
	}

	/**
	 * One variable.
	 *
	 * @param isRest whether it takes any number of segments
	 */
	public record Variable(String name, boolean isRest, String constraint) {
	}

}
