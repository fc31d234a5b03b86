package dev.organic.jdbc.internal.database;

import java.sql.Connection;
import java.sql.SQLException;

import javax.sql.DataSource;

import org.springframework.core.InfrastructureProxy;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SmartDataSource;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

import dev.organic.delivery.internal.transaction.ThreadTransactions;

/**
 * The application's {@code DataSource}, for the library's statements. With auto-commit
 * off, a read begins a transaction that no manager ends, and Tomcat's pool would hand
 * that to the next borrower. So it is rolled back before the connection is returned.
 * <p>
 * Spring takes this for its target when it looks for a transaction's connection.
 */
final class TidyDataSource extends DelegatingDataSource implements SmartDataSource, InfrastructureProxy {

	TidyDataSource(DataSource target) {
		super(target);
	}

	@Override
	public Object getWrappedObject() {
		return TransactionSynchronizationUtils.unwrapResourceIfNecessary(obtainTargetDataSource());
	}

	/** Spring asks just before it closes a connection that no manager has bound. */
	@Override
	public boolean shouldClose(Connection connection) {
		if (obtainTargetDataSource() instanceof SmartDataSource smart && !smart.shouldClose(connection)) {
			return false;
		}
		// JTA or a wrapper may have put it into this thread's transaction.
		boolean mayHaveJoined = TransactionSynchronizationManager.isActualTransactionActive()
				|| ThreadTransactions.stillBound() != null;
		try {
			if (!mayHaveJoined && !connection.getAutoCommit()) {
				connection.rollback();
			}
		}
		catch (SQLException ex) {
			DatabaseLog.get().debug("Cannot end the transaction of a read.", ex);
		}
		return true;
	}

}
