package dev.organic.web.internal;

import java.util.Locale;

import org.jspecify.annotations.Nullable;

/** Tells JSON by its content type. */
public final class JsonMediaType {

	private JsonMediaType() {
	}

	/** Whether the type promises one JSON value. */
	static boolean matches(@Nullable Object contentType) {
		return endsWith(contentType, "/json") || endsWith(contentType, "+json");
	}

	/** Also takes such as {@code text/x-json}, for a reader who may try and fail. */
	public static boolean mayMatch(@Nullable Object contentType) {
		return endsWith(contentType, "json");
	}

	private static boolean endsWith(@Nullable Object contentType, String ending) {
		return String.valueOf(contentType).split(";", 2)[0].strip().toLowerCase(Locale.ROOT).endsWith(ending);
	}

}
