package dev.organic.arrival;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.testing.InMemoryH2;

import static org.awaitility.Awaitility.await;

/** Starts applications on one database and one channel, and stops them after a test. */
abstract class ApplicationSuite {

	private final List<ConfigurableApplicationContext> started = new ArrayList<>();

	final String channel = "c" + UUID.randomUUID();

	String url = InMemoryH2.newDatabase();

	App start(Class<?> reactions, String... properties) {
		ConfigurableApplicationContext context = Trip.application(url, Noted.class, reactions)
			.properties(properties)
			.run();
		started.add(context);
		return new App(context, context.getBean(Plasma.class), context.getBean(Noted.class).all());
	}

	App restart(Class<?> reactions, String... properties) {
		stop();
		return start(reactions, properties);
	}

	JdbcClient.StatementSpec sql(String statement) {
		return JdbcClient.create(new DriverManagerDataSource(url)).sql(statement);
	}

	static void eventually(ThrowingRunnable assertion) {
		await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(20)).untilAsserted(assertion);
	}

	@AfterEach
	void stop() {
		started.parallelStream().forEach(ConfigurableApplicationContext::close);
		started.clear();
	}

	record App(ConfigurableApplicationContext context, Plasma plasma, List<Object> noted) {

		Outbox outbox() {
			return context.getBean(Outbox.class);
		}

	}

	/** What the reactions got. */
	static class Noted {

		private final List<Object> all = new CopyOnWriteArrayList<>();

		void add(Object argument) {
			all.add(argument);
		}

		List<Object> all() {
			return all;
		}

	}

	static class Idle {

	}

}
