package dev.organic.outbox;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.organic.outbox.ReleasedRows.Job;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.MySql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

/**
 * Flyway and Liquibase make the tables, run by Boot's auto-configuration. The
 * applications are strict, so they do not start on tables that are out of date.
 */
abstract class MigrationSuite extends DatabaseSuite {

	static final String OWN = "classpath:migrations/flyway";

	static final String CURRENT = "classpath:dev/organic/outbox/schema/{vendor}/current";

	static final String CHANGELOG = "classpath:migrations/changelog.yaml";

	private final Supplier<String> databases;

	final String released;

	MigrationSuite(Supplier<String> databases, String vendor) {
		super(databases.get());
		this.databases = databases;
		this.released = "dev/organic/outbox/schema/" + vendor;
		jdbc.sql("DROP TABLE effect").update();
	}

	@Test
	void flywayInstallsTheTablesBesideTheApplicationsOwnFirstMigration() {
		assertServes(startWithFlyway(OWN + "," + CURRENT));
		assertServes(startWithFlyway(OWN + "," + CURRENT));
		assertThat(count("customer")).isZero();
		assertTablesAreThoseThatTheLibraryMakes();
	}

	@Test
	@Tag("slow")
	void flywayAddsTheTablesToAnApplicationThatHasMigratedBefore() {
		assertThatThrownBy(() -> startWithFlyway(OWN)).hasStackTraceContaining("needs the library's tables");
		assertThat(count("customer")).isZero();
		assertServes(startWithFlyway(OWN + "," + CURRENT));
	}

	@Test
	void liquibaseInstallsTheTablesBesideTheApplicationsOwnChangeSets() {
		assertThatThrownBy(() -> startWithLiquibase("classpath:migrations/own-changelog.yaml"))
			.hasStackTraceContaining("needs the library's tables");
		assertThat(count("customer")).isZero();
		assertServes(startWithLiquibase(CHANGELOG));
		assertServes(startWithLiquibase(CHANGELOG));
		assertTablesAreThoseThatTheLibraryMakes();
	}

	@Test
	void flywayLocationInTheMessageAboutMissingTablesWorks() {
		String location = advised("classpath:[\\w/{}.]*\\w");
		assertServes(startWithFlyway(OWN + "," + location));
		assertThat(location).isEqualTo("classpath:" + released + "/current");
	}

	@Test
	void liquibaseChangelogInTheMessageAboutMissingTablesWorks() {
		assertServes(startWithLiquibase("classpath:" + advised("[\\w/]+\\.xml")));
	}

	/** Returns the first match in the message of a start without a migration tool. */
	String advised(String regex) {
		Throwable failure = catchThrowable(() -> startStrictly(Listener.class, Stream.empty()));
		String message = NestedExceptionUtils.getMostSpecificCause(failure).getMessage();
		Matcher matcher = Pattern.compile(regex).matcher(message);
		assertThat(matcher.find()).as("%s in: %s", regex, message).isTrue();
		return matcher.group();
	}

	Instance startWithFlyway(String locations, String... properties) {
		return startStrictly(WithFlyway.class, Stream
			.concat(Stream.of("test.flyway=true", "spring.flyway.locations=" + locations), Stream.of(properties)));
	}

	Instance startWithLiquibase(String changelog) {
		return startStrictly(WithLiquibase.class, Stream.of("test.liquibase=true",
				"spring.liquibase.analytics-enabled=false", "spring.liquibase.change-log=" + changelog));
	}

	private Instance startStrictly(Class<?> application, Stream<String> properties) {
		return start(application,
				Stream.concat(Stream.of("organic.jdbc.initialize-schema=never", "organic.cell.strict=true"), properties)
					.toArray(String[]::new));
	}

	void assertServes(Instance instance, String... waiting) {
		instance.plasma().emit(new Job("a", "new"));
		await().until(() -> count("organic_outbox") == 0);
		assertThat(instance.bean(Listener.class).calls)
			.containsExactlyInAnyOrderElementsOf(Stream.concat(Stream.of(waiting), Stream.of("new")).toList());
		instance.context().close();
	}

	void assertTablesAreThoseThatTheLibraryMakes() {
		String other = databases.get();
		start(Listener.class, "spring.datasource.url=" + other);
		assertThat(columns(jdbc)).isNotEmpty()
			.isEqualTo(columns(JdbcClient.create(new DriverManagerDataSource(other))));
	}

	private List<Map<String, Object>> columns(JdbcClient database) {
		return database
			.sql("""
					SELECT table_name, column_name, data_type, is_nullable FROM information_schema.columns
					WHERE LOWER(table_name) LIKE 'organic%%' AND table_schema = %s ORDER BY table_name, column_name"""
				.formatted(MySql.isBehind(url) ? "DATABASE()" : "CURRENT_SCHEMA"))
			.query()
			.listOfRows();
	}

	static class Listener {

		final List<String> calls = new CopyOnWriteArrayList<>();

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "listener#on")
		void on(Job job) {
			calls.add(job.name());
		}

	}

	@Import(Listener.class)
	@ImportAutoConfiguration(FlywayAutoConfiguration.class)
	static class WithFlyway {

	}

	@Import(Listener.class)
	@ImportAutoConfiguration(LiquibaseAutoConfiguration.class)
	static class WithLiquibase {

	}

}
