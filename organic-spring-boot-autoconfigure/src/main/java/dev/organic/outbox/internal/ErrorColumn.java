package dev.organic.outbox.internal;

import java.io.PrintWriter;
import java.io.StringWriter;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.jdbc.internal.database.Dialect;

/** A row's {@code error}: a stack trace that begins with the name of its class. */
public final class ErrorColumn {

	private static final int MAX_ERROR = 16_000;

	private ErrorColumn() {
	}

	static String of(Throwable error) {
		StringWriter trace = new StringWriter();
		error.printStackTrace(new PrintWriter(trace));
		String text = trace.toString().replace('\0', ' ');
		String name = error.getClass().getName();
		// An exception may have a toString of its own.
		return Outline.shorten(classOf(text).equals(name) ? text : name + ": " + text, MAX_ERROR);
	}

	/** Reads the class's name. */
	public static String classOf(String error) {
		return error.split("[:\\s]", 2)[0];
	}

	/** The SQL that does the same. */
	static String classIn(Dialect dialect) {
		return switch (dialect) {
			case POSTGRESQL ->
				"COALESCE(split_part(split_part(split_part(split_part(substr(error, 1, 300), ':', 1), ' ', 1), chr(10), 1), chr(13), 1), '')";
			case H2 -> "COALESCE(REGEXP_SUBSTR(LEFT(error, 300), '^[^:\\s]*'), '')";
			case MYSQL -> "COALESCE(REGEXP_SUBSTR(LEFT(error, 300), '^[^:[:space:]]*'), '')";
		};
	}

}
