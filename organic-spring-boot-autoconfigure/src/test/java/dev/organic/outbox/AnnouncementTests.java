package dev.organic.outbox;

import java.time.Duration;
import java.util.List;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.organic.outbox.ScriptedCalls.Create;
import dev.organic.outbox.ScriptedCalls.Note;
import dev.organic.testing.Postgres;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** On PostgreSQL an instance hears of another's rows. None of these instances polls. */
class AnnouncementTests extends ScriptedSuite {

	private static final String LISTENERS = "FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'";

	AnnouncementTests() {
		super(Postgres.newDatabase());
	}

	@ParameterizedTest
	@ValueSource(strings = { "hikari.maximum-pool-size=1", "hikari.auto-commit=false",
			"type=org.apache.tomcat.jdbc.pool.DataSource" })
	void rowsOfAnInstanceWithNoWorkersRunOnAnother(String pool) {
		Instance recorder = instance(RECORD_ONLY);
		Instance worker = instance(NO_POLL, "spring.datasource." + pool, "note.batch=100");
		awaitListeners(1);
		emit(recorder, new Create("a", "one"));
		awaitEffects("one");
		emit(recorder, 900, (n) -> new Note("n"));
		awaitEmptyOutbox();
		worker.context().close();
		awaitListeners(0);
	}

	@Test
	void rowThatFindsTheWorkersBusyRunsOnAnotherInstance() {
		calls.script = (what, effects) -> {
			if (what.equals("slow")) {
				Races.pass(calls.release);
			}
		};
		Instance busy = instance(NO_POLL, "organic.outbox.concurrency=1");
		emit(busy, new Create("a", "slow"));
		assertOnlyBegun("slow");
		instance(NO_POLL);
		awaitListeners(2);
		assertOnlyBegun("slow");
		emit(busy, new Create("b", "other"));
		awaitEffects("other");
	}

	@Test
	void instanceThatLostItsConnectionListensAgainAndFindsWhatItMissed() {
		Instance recorder = instance(RECORD_ONLY);
		instance(NO_POLL);
		awaitListeners(1);
		jdbc.sql("SELECT pg_terminate_backend(pid) " + LISTENERS).query().listOfRows();
		emit(recorder, new Note("missed"));
		awaitEffects("missed");
		emit(recorder, new Note("heard"));
		awaitEffects("missed", "heard");
	}

	@Test
	void messageThatIsNotOursIsPassedOver() {
		Instance recorder = instance(RECORD_ONLY);
		instance(NO_POLL);
		awaitListeners(1);
		long listener = jdbc.sql("SELECT pid " + LISTENERS).query(Long.class).single();
		for (String message : List.of("", "x", "x " + Integer.toString("note".hashCode(), 36) + " !")) {
			jdbc.sql("SELECT pg_notify(substr(query, 8), ?) " + LISTENERS).param(message).query().listOfRows();
		}
		emit(recorder, new Note("heard"));
		awaitEffects("heard");
		assertThat(jdbc.sql("SELECT pid " + LISTENERS).query(Long.class).single()).isEqualTo(listener);
	}

	@Test
	void noConnectionIsKeptWhereItIsTurnedOffOrThePoolHasNoRoom() {
		instance("organic.outbox.listen=false");
		instance("spring.datasource.type=org.apache.tomcat.jdbc.pool.DataSource",
				"spring.datasource.tomcat.max-active=6", "spring.datasource.tomcat.initial-size=1");
		instance();
		await().during(Duration.ofMillis(300)).until(() -> listeners() == 1);
	}

	private void awaitListeners(int count) {
		await().until(() -> listeners() == count);
	}

	private long listeners() {
		return jdbc.sql("SELECT COUNT(*) " + LISTENERS).query(Long.class).single();
	}

}
