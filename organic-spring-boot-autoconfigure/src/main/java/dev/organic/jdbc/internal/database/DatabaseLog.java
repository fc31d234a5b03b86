package dev.organic.jdbc.internal.database;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** What concerns the library's tables is logged under one name, that of the outbox. */
public final class DatabaseLog {

	private DatabaseLog() {
	}

	public static Log get() {
		return LogFactory.getLog("dev.organic.outbox.Outbox");
	}

}
