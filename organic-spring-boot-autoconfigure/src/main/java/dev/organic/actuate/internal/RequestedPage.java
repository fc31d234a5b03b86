package dev.organic.actuate.internal;

import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.PageLimit;

/** Which part of a long list a request asks for. */
record RequestedPage(int offset, int limit) {

	private static final int DEFAULT_LIMIT = 100;

	static RequestedPage of(@Nullable String offset, @Nullable String limit) {
		return new RequestedPage(number("offset", offset, 0, Integer.MAX_VALUE),
				number("limit", limit, DEFAULT_LIMIT, PageLimit.MAX));
	}

	private static int number(String name, @Nullable String text, int fallback, int max) {
		if (text == null || text.isBlank()) {
			return fallback;
		}
		if (text.strip().matches("[0-9]{1,10}") && Long.parseLong(text.strip()) <= max) {
			return Integer.parseInt(text.strip());
		}
		throw RefusalBody.of(name + " must be a whole number from 0 to " + max + ".");
	}

	<T> Stream<T> of(List<T> all) {
		return all.stream().skip(offset).limit(limit);
	}

}
