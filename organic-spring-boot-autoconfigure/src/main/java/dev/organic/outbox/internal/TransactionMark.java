package dev.organic.outbox.internal;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;

/**
 * Tells whether this thread's transaction is still the same. MySQL and H2 commit before
 * DDL and roll back at a deadlock, and then begin another without a word.
 */
interface TransactionMark {

	/** MySQL's code for a savepoint that does not exist. */
	int NO_SAVEPOINT = 1305;

	/** May be asked once. */
	boolean stands();

	/** Marks a transaction that has written. */
	static TransactionMark set(Database database) {
		if (database.dialect() == Dialect.H2) {
			String id = idOnH2(database);
			return () -> id.equals(idOnH2(database));
		}
		onSavepoint(database, "SAVEPOINT organic_call");
		return () -> onSavepoint(database, "RELEASE SAVEPOINT organic_call");
	}

	private static String idOnH2(Database database) {
		return database.transactions().onConnection("Marking a transaction", (connection) -> {
			try (PreparedStatement query = connection.prepareStatement("SELECT TRANSACTION_ID()");
					ResultSet row = query.executeQuery()) {
				row.next();
				return String.valueOf(row.getString(1));
			}
		});
	}

	private static boolean onSavepoint(Database database, String sql) {
		return database.transactions().onConnection("Marking a transaction", (connection) -> {
			try (Statement statement = connection.createStatement()) {
				statement.execute(sql);
				return true;
			}
			catch (SQLException ex) {
				if (ex.getErrorCode() != NO_SAVEPOINT) {
					throw ex;
				}
				return false;
			}
		});
	}

}
