package dev.organic.outbox;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import dev.organic.outbox.ReleasedRows.Job;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

/** Runs each suite on H2 and PostgreSQL. {@link MySqlTests} has the others. */
class EachDatabaseTests {

	@Nested
	class DeliveryOnH2 extends DurableDeliverySuite {

		DeliveryOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	class DeliveryOnPostgres extends DurableDeliverySuite {

		DeliveryOnPostgres() {
			super(Postgres.newDatabase());
		}

		@Test
		void reactionThatSwallowsAnSqlErrorBecomesADeadLetter() {
			Instance instance = start(Worker.class);
			instance.plasma().emit(new Job("k", "swallow"));
			await().untilAsserted(() -> assertThat(instance.outbox().deadLetters(0, 1)).singleElement()
				.extracting(Outbox.Entry::error)
				.asString()
				.contains("caught an SQL error"));
		}

	}

	@Nested
	class JoinsAndStoreOnH2 extends DurableStateSuite {

		JoinsAndStoreOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	class JoinsAndStoreOnPostgres extends DurableStateSuite {

		JoinsAndStoreOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class SharedSchemaOnH2 extends SharedSchemaSuite {

		SharedSchemaOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	class SharedSchemaOnPostgres extends SharedSchemaSuite {

		SharedSchemaOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class SharedStoreOnH2 extends SharedStoreSuite {

		SharedStoreOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class SharedStoreOnPostgres extends SharedStoreSuite {

		SharedStoreOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class MigrationsOnH2 extends UpgradeSuite {

		MigrationsOnH2() {
			super(InMemoryH2::newDatabase, "h2");
		}

	}

	@Nested
	class MigrationsOnPostgres extends UpgradeSuite {

		MigrationsOnPostgres() {
			super(Postgres::newDatabase, "postgresql");
		}

	}

	@Nested
	@Tag("slow")
	class PoliciesOnH2 extends DurablePolicySuite {

		PoliciesOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class PoliciesOnPostgres extends DurablePolicySuite {

		PoliciesOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class LanesOnH2 extends LaneSuite {

		LanesOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class LanesOnPostgres extends LaneSuite {

		LanesOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class BatchesOnH2 extends BatchSuite {

		BatchesOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class ImplicitCommitsOnH2 extends ImplicitCommitSuite {

		ImplicitCommitsOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class BatchesOnPostgres extends BatchSuite {

		BatchesOnPostgres() {
			super(Postgres.newDatabase());
		}

	}

	@Nested
	@Tag("slow")
	class OperatingOnH2 extends OperatingSuite {

		OperatingOnH2() {
			super(InMemoryH2.newDatabase());
		}

	}

	@Nested
	class OperatingOnPostgres extends OperatingSuite {

		OperatingOnPostgres() {
			super(Postgres.newDatabase());
		}

		@Test
		void largeRetryGoesAPageAtATime() {
			Instance instance = instance(RECORD_ONLY);
			jdbc.sql(
					"INSERT INTO organic_outbox (lane, reaction, chemical_type, payload, created_at, attempts) SELECT n % 7000, 'note', 'Note', '{}', now(), 1 FROM generate_series(1, 20000) n")
				.update();
			assertThat(instance.outbox().retryAll("note")).isEqualTo(20_000);
			assertThat(instance.outbox().counts().dead()).isZero();
			assertThat(jdbc.sql("SELECT COUNT(*) FROM organic_outbox GROUP BY xmin::text").query(Long.class).list())
				.as("rows of each transaction")
				.allMatch((rows) -> rows <= 500);
		}

		@Test
		void userWhoCannotSeeAPauseIsReported() {
			instance().context().close();
			String user = "u" + System.nanoTime();
			jdbc.sql("CREATE USER " + user + "; GRANT ALL ON ALL TABLES IN SCHEMA public TO " + user
					+ "; REVOKE ALL ON organic_pause FROM " + user)
				.update();
			String limited = "spring.datasource.url=" + url.replace("user=postgres", "user=" + user);
			assertThatThrownBy(() -> instance(limited, "organic.cell.strict=true"))
				.hasStackTraceContaining("may not read organic_pause");
			emit(instance(limited), new ScriptedCalls.Note("runs"));
			awaitEffects("runs");
		}

	}

}
