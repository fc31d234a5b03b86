package dev.organic.jdbc.internal.database;

import java.util.Arrays;
import java.util.Locale;

import org.jspecify.annotations.Nullable;

/**
 * The databases that are supported. A feature whose SQL differs between them switches
 * over these without a default, so that a new one does not compile until each has its
 * own.
 */
public enum Dialect {

	POSTGRESQL, H2,

	/** MariaDB too, through either driver. */
	MYSQL;

	/** Finds the dialect for a product's name, as its driver gives it. */
	static @Nullable Dialect of(String product) {
		return product.equalsIgnoreCase("MariaDB") ? MYSQL
				: Arrays.stream(values())
					.filter((dialect) -> dialect.name().equalsIgnoreCase(product))
					.findFirst()
					.orElse(null);
	}

	/**
	 * The condition that two columns are equal, in the form that {@link IndexedSql} asks
	 * for.
	 */
	public String same(String column, String other) {
		return switch (this) {
			case POSTGRESQL, H2 -> column + " >= " + other + " AND " + column + " <= " + other;
			case MYSQL -> column + " = " + other;
		};
	}

	/**
	 * The folder for Flyway. It holds one repeatable migration, which has no version to
	 * clash with the application's. It lies inside the folder that was released, so that
	 * those who have given Flyway that one get it too.
	 */
	String location() {
		return "dev/organic/outbox/schema/" + name().toLowerCase(Locale.ROOT) + "/current";
	}

	String script() {
		return location() + "/R__organic.sql";
	}

}
