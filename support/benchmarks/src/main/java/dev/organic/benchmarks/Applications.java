package dev.organic.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.Map;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicGeneAutoConfiguration;
import dev.organic.autoconfigure.OrganicSpringEventsAutoConfiguration;

/** Starts the applications that are measured. */
public final class Applications {

	private Applications() {
	}

	/** Starts one with the starter's defaults, and the given properties and beans. */
	public static ConfigurableApplicationContext start(Map<String, Object> properties, Class<?>... beans) {
		return new SpringApplicationBuilder(Application.class).sources(beans)
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn")
			.properties(properties)
			.run();
	}

	/** Starts a PostgreSQL whose commits wait for the disk. */
	public static EmbeddedPostgres durablePostgres() throws IOException {
		EmbeddedPostgres postgres = EmbeddedPostgres.builder()
			.setServerConfig("fsync", "on")
			.setServerConfig("synchronous_commit", "on")
			.start();
		JdbcClient jdbc = JdbcClient.create(postgres.getPostgresDatabase());
		for (String setting : List.of("fsync", "synchronous_commit")) {
			check(setting + " is on", 1, jdbc.sql("SHOW " + setting).query(String.class).single().equals("on") ? 1 : 0);
		}
		return postgres;
	}

	/** Creates a database, and returns its URL. */
	public static String newDatabase(EmbeddedPostgres postgres, String name) {
		JdbcClient.create(postgres.getPostgresDatabase()).sql("CREATE DATABASE " + name).update();
		return postgres.getJdbcUrl("postgres", name);
	}

	/** Fails a benchmark whose work was not really done. */
	public static void check(String what, long expected, long actual) {
		if (expected != actual) {
			throw new IllegalStateException("%s: expected %d, and it was %d".formatted(what, expected, actual));
		}
	}

	/**
	 * Only the core, so that what other benchmarks put on the classpath starts nothing
	 * here.
	 */
	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicGeneAutoConfiguration.class,
			OrganicSpringEventsAutoConfiguration.class, JacksonAutoConfiguration.class,
			TaskExecutionAutoConfiguration.class, AopAutoConfiguration.class })
	static class Application {

	}

}
