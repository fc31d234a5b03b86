package dev.organic.jdbc.internal.database;

import java.util.Collection;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.support.SqlArrayValue;

/**
 * Arrays as parameters for PostgreSQL. Each stands in a subquery, which hides its length:
 * the server would otherwise plan the statement anew for every short one.
 */
public final class SqlArrays {

	public static final String NUMBERS = "(SELECT ?::bigint[])";

	public static final String TEXTS = "(SELECT ?::text[])";

	private SqlArrays() {
	}

	public static <T> Object numbers(Collection<T> rows, Function<T, Long> column) {
		return new SqlArrayValue("bigint", (Object[]) rows.stream().map(column).toArray(Long[]::new));
	}

	public static <T> Object texts(Collection<T> rows, Function<T, @Nullable String> column) {
		return new SqlArrayValue("text", (Object[]) rows.stream().map(column).toArray(String[]::new));
	}

}
