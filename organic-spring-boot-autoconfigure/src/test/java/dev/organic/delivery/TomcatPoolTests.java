package dev.organic.delivery;

import java.sql.Connection;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;

import static dev.organic.delivery.Application.await;
import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Tomcat's pool takes a connection back as it is. With auto-commit off, a transaction
 * that a read has begun would reach the next borrower, with its snapshot and its locks.
 */
class TomcatPoolTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Application.withEachManager(List.of(), "spring.datasource.type=org.apache.tomcat.jdbc.pool.DataSource",
				"spring.datasource.tomcat.default-auto-commit=false", "spring.datasource.tomcat.initial-size=1",
				"spring.datasource.tomcat.default-transaction-isolation=" + Connection.TRANSACTION_REPEATABLE_READ,
				"organic.genes.persist=true", "organic.outbox.poll-interval=1h");
	}

	@Test
	void readsLeaveNoTransactionOpen() {
		Outbox outbox = app.context.getBean(Outbox.class);
		for (Runnable read : List.<Runnable>of(outbox::counts, () -> outbox.list(0, 10))) {
			read.run();
			await().untilAsserted(() -> assertThat(app.observer
				.sql("SELECT query FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%'")
				.query(String.class)
				.list()).isEmpty());
		}
	}

	@Test
	void readInsideATransactionLeavesItAlone() {
		app.commit(() -> {
			app.calls.writeWithJdbc("emitter");
			app.emit(Delivery.DURABLE, "call");
			assertThat(app.context.getBean(Outbox.class).counts().pending()).isOne();
		});
		app.assertEffects("emitter", "call");
	}

	@Test
	void emitAfterAReadRunsOnce() {
		assertThat(app.context.getBean(Outbox.class).counts().pending()).isZero();
		app.commit(() -> {
			app.plasma.store(Chemical.of("voucher"));
			app.emitToAll("call");
		});
		app.assertEffects(ofAll("call"));
	}

}
