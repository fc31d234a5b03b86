package dev.organic.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicInteger;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.jdbc.core.simple.JdbcClient;

/** A real PostgreSQL for tests. */
public final class Postgres {

	private static final AtomicInteger DATABASES = new AtomicInteger();

	private static EmbeddedPostgres shared;

	private Postgres() {
	}

	/** Returns the URL of a new, empty database on a server that all tests share. */
	public static synchronized String newDatabase() {
		try {
			shared = (shared != null) ? shared : EmbeddedPostgres.start();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
		String name = "test" + DATABASES.incrementAndGet();
		JdbcClient.create(shared.getPostgresDatabase()).sql("CREATE DATABASE " + name).update();
		return shared.getJdbcUrl("postgres", name);
	}

}
