package dev.organic.outbox;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

import dev.organic.testing.MySql;

import static dev.organic.testing.MySql.OTHER_DRIVER;
import static dev.organic.testing.MySql.OWN_DRIVER;

/**
 * Runs each suite on MariaDB with its own driver, and some with MySQL's. With
 * {@code -Dmysqld=...} the server is MySQL, and the drivers change places.
 */
@Tag("slow")
class MySqlTests {

	@Nested
	class Delivery extends DurableDeliverySuite {

		Delivery() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class JoinsAndStore extends DurableStateSuite {

		JoinsAndStore() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class SharedSchema extends SharedSchemaSuite {

		SharedSchema() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class SharedStore extends SharedStoreSuite {

		SharedStore() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class Policies extends DurablePolicySuite {

		Policies() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class Lanes extends LaneSuite {

		Lanes() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class Batches extends BatchSuite {

		Batches() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class ImplicitCommits extends ImplicitCommitSuite {

		ImplicitCommits() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	/** As MariaDB 11.8 is by default. MySQL has no such setting. */
	@Nested
	class SharedStoreUnderSnapshotIsolation extends SharedStoreSuite {

		SharedStoreUnderSnapshotIsolation() {
			super(MySql.newDatabase(OTHER_DRIVER)
					+ (MySql.IS_MARIADB ? "&sessionVariables=innodb_snapshot_isolation=ON" : ""));
		}

	}

	@Nested
	class Peculiarities extends MySqlSuite {

		Peculiarities() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class Migrations extends MigrationSuite {

		Migrations() {
			// Flyway makes its own table in the default engine.
			super(() -> MySql.newDatabase(OWN_DRIVER) + "&sessionVariables=default_storage_engine=InnoDB", "mysql");
		}

	}

	@Nested
	class DeliveryWithTheOtherDriver extends DurableDeliverySuite {

		DeliveryWithTheOtherDriver() {
			super(MySql.newDatabase(OTHER_DRIVER));
		}

	}

	@Nested
	class PeculiaritiesWithTheOtherDriver extends MySqlSuite {

		PeculiaritiesWithTheOtherDriver() {
			super(MySql.newDatabase(OTHER_DRIVER));
		}

	}

	@Nested
	class Waits extends DurableWaitSuite {

		Waits() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	@DisabledIfSystemProperty(named = "mysqld", matches = ".+", disabledReason = "To save time, only on MariaDB")
	class WaitsWithTheOtherDriver extends DurableWaitSuite {

		WaitsWithTheOtherDriver() {
			super(MySql.newDatabase(OTHER_DRIVER));
		}

	}

	@Nested
	class Timer extends SharedTimerSuite {

		Timer() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

	@Nested
	class Operating extends OperatingSuite {

		Operating() {
			super(MySql.newDatabase(OWN_DRIVER));
		}

	}

}
