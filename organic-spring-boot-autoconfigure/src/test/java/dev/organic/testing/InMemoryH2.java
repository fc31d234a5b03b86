package dev.organic.testing;

import java.util.UUID;

/** In-memory databases for tests. */
public final class InMemoryH2 {

	private InMemoryH2() {
	}

	/** Returns the URL of an empty one, which outlives its connections. */
	public static String newDatabase() {
		return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1;USER=sa";
	}

}
