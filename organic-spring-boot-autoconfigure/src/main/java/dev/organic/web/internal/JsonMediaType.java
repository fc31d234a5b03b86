package dev.organic.web.internal;

import java.util.Locale;

import org.jspecify.annotations.Nullable;

/** Tells JSON by its content type. */
public final class JsonMediaType {

	private JsonMediaType() {
	}

	public static boolean matches(@Nullable Object contentType) {
		String type = String.valueOf(contentType).split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
		return type.endsWith("/json") || type.endsWith("+json");
	}

}
