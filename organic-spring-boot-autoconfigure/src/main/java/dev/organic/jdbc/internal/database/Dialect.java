package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Locale;

import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.util.ClassUtils;

/**
 * The databases that are supported. A feature whose SQL differs between them switches
 * over these without a default, so that a new one does not compile until each has its
 * own.
 */
public enum Dialect {

	POSTGRESQL {

		/**
		 * The driver turns the commit of a failed transaction into a rollback, and says
		 * nothing.
		 */
		@Override
		void checkNotAborted(Connection connection) throws SQLException {
			if (PGJDBC && PostgresDriver.isAborted(connection)) {
				throw new SQLException(
						"The reaction caught an SQL error and went on, but PostgreSQL cannot commit that transaction. Let the error out, or use a savepoint.",
						"25P02");
			}
		}

		@Override
		void limitLockWait(JdbcClient jdbc) {
			jdbc.sql("SET LOCAL lock_timeout = '2s'").update();
		}

	},

	H2;

	private static final boolean PGJDBC = ClassUtils.isPresent("org.postgresql.core.BaseConnection",
			Dialect.class.getClassLoader());

	/** Finds the dialect for a product's name, as its driver gives it. */
	static @Nullable Dialect of(String product) {
		return Arrays.stream(values())
			.filter((dialect) -> dialect.name().equalsIgnoreCase(product))
			.findFirst()
			.orElse(null);
	}

	void checkNotAborted(Connection connection) throws SQLException {
	}

	/** The scripts lie where they were released, since migration tools name them. */
	String script() {
		return folder() + "V1__organic.sql";
	}

	/**
	 * Flyway takes this name for a repeatable migration, which has no version to clash
	 * with the application's.
	 */
	String upgradeScript() {
		return folder() + "R__organic_upgrade.sql";
	}

	private String folder() {
		return "dev/organic/outbox/schema/" + name().toLowerCase(Locale.ROOT) + "/";
	}

	/** Keeps a change of the tables from holding up other instances while it waits. */
	void limitLockWait(JdbcClient jdbc) {
	}

	/** Loaded only where that driver is. */
	private static final class PostgresDriver {

		static boolean isAborted(Connection connection) throws SQLException {
			return connection.isWrapperFor(BaseConnection.class)
					&& connection.unwrap(BaseConnection.class).getTransactionState() == TransactionState.FAILED;
		}

	}

}
