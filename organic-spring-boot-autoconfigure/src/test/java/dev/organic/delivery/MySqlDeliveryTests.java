package dev.organic.delivery;

import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

import dev.organic.testing.MySql;

/** The suites of order, phases and pools on MariaDB or MySQL, under JDBC and JPA. */
@Tag("slow")
class MySqlDeliveryTests {

	private static Application start(String driver, Persistence persistence, List<Class<?>> beans, String... settings) {
		return new Application(MySql.newDatabase(driver), persistence, beans,
				Stream
					.concat(Stream.of(settings),
							Stream.of("spring.jpa.properties.hibernate.type.preferred_uuid_jdbc_type=BINARY"))
					.toArray(String[]::new));
	}

	/** Hibernate cannot read MariaDB's metadata through the other driver. */
	private static Stream<Application> withEachManager(List<Class<?>> beans, String... settings) {
		return Stream.of(Persistence.values())
			.map((persistence) -> start(MySql.OWN_DRIVER, persistence, beans, settings));
	}

	@Nested
	class Matrix extends DeliveryMatrixTests {

		/** Each value of each setting comes once, under each manager. */
		static Stream<Application> applications() {
			List<Class<?>> beans = List.of(Shipping.class);
			return Stream
				.of(new String[] { POOL_SIZE + "=10", ISOLATION + "=TRANSACTION_REPEATABLE_READ" },
						new String[] { POOL_SIZE + "=2", ISOLATION + "=TRANSACTION_READ_COMMITTED",
								"spring.datasource.hikari.auto-commit=false" })
				.flatMap((settings) -> withEachManager(beans, settings));
		}

	}

	@Nested
	class CommitOrder extends CommitOrderTests {

		static Stream<Application> applications() {
			return withEachManager(List.of());
		}

	}

	@Nested
	class Phases extends TransactionPhaseTests {

		static Stream<Application> applications() {
			return withEachManager(List.of(Listeners.class));
		}

	}

	@Nested
	class RecordedRows extends RecordedRowsTests {

		static Stream<Application> applications() {
			return Stream.of(MySql.OWN_DRIVER, MySql.OTHER_DRIVER)
				.map((driver) -> start(driver, Persistence.JDBC, List.of(), "organic.outbox.concurrency=0"));
		}

	}

}
