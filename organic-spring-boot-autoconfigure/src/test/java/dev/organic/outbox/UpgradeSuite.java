package dev.organic.outbox;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** For the databases that had tables of format 1, the tools also upgrade those. */
abstract class UpgradeSuite extends MigrationSuite {

	/** Flyway wants them for a schema that has tables and no history. */
	private static final String[] BASELINE = { "spring.flyway.baseline-on-migrate=true",
			"spring.flyway.baseline-version=0" };

	UpgradeSuite(Supplier<String> databases, String vendor) {
		super(databases, vendor);
	}

	@Test
	void flywayUpgradesTheReleasedTablesAndTheirRowsRun() {
		makeReleasedTablesWithARow();
		assertServes(startWithFlyway(OWN + "," + CURRENT, BASELINE), "old");
		assertTablesAreThoseThatTheLibraryMakes();
	}

	@ParameterizedTest(name = "with the new location beside it: {0}")
	@ValueSource(booleans = { false, true })
	@Tag("slow")
	void flywayUpgradesAnApplicationThatHasTheReleasedFolderAsALocation(boolean both, @TempDir Path earlier)
			throws IOException {
		Files.write(earlier.resolve("V1__organic.sql"),
				new ClassPathResource(released + "/V1__organic.sql").getContentAsByteArray());
		assertThatThrownBy(() -> startWithFlyway("filesystem:" + earlier)).hasStackTraceContaining("format version 1");
		ReleasedRows.addJob(jdbc, "old");
		assertServes(startWithFlyway("classpath:" + released + (both ? "," + CURRENT : "")), "old");
		assertTablesAreThoseThatTheLibraryMakes();
	}

	@Test
	void liquibaseUpgradesTheReleasedTablesAndTheirRowsRun() {
		makeReleasedTablesWithARow();
		assertServes(startWithLiquibase(CHANGELOG), "old");
		assertTablesAreThoseThatTheLibraryMakes();
	}

	@Test
	@Tag("slow")
	void flywayLocationInTheMessageAboutOutdatedTablesWorks() {
		makeReleasedTablesWithARow();
		assertServes(startWithFlyway(OWN + "," + advised("classpath:[\\w/{}.]*\\w"), BASELINE), "old");
	}

	private void makeReleasedTablesWithARow() {
		new ResourceDatabasePopulator(new ClassPathResource(released + "/V1__organic.sql"))
			.execute(new DriverManagerDataSource(url));
		ReleasedRows.addJob(jdbc, "old");
	}

}
