package dev.organic.released;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

/** The tables as the release left them, on each database and under each mapper. */
enum Dump {

	POSTGRESQL("postgresql", Naming.DEFAULT), POSTGRESQL_SNAKE_CASE("postgresql", Naming.SNAKE_CASE),
	H2("h2", Naming.DEFAULT), H2_SNAKE_CASE("h2", Naming.SNAKE_CASE);

	private final String product;

	private final Naming naming;

	Dump(String product, Naming naming) {
		this.product = product;
		this.naming = naming;
	}

	Naming naming() {
		return naming;
	}

	/** Names its files, and the channel that its rows and inbox ids belong to. */
	String label() {
		return product + "-" + naming.label();
	}

	/** Returns the URL of a new database that holds it. */
	String load() {
		String url = product.equals("h2") ? InMemoryH2.newDatabase() : Postgres.newDatabase();
		try (Connection connection = DriverManager.getConnection(url);
				Statement statement = connection.createStatement()) {
			statement.execute(Fixtures.text("tables/" + label() + ".sql"));
			return url;
		}
		catch (SQLException ex) {
			throw new IllegalStateException("Cannot load " + label(), ex);
		}
	}

}
