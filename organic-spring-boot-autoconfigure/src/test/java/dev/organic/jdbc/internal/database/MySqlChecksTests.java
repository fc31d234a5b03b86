package dev.organic.jdbc.internal.database;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import static org.assertj.core.api.Assertions.assertThat;

class MySqlChecksTests {

	@ParameterizedTest
	@CsvSource({ "5.7.44-log, false", "8.0.33, true", "9.6.0, true", "10.5.27-MariaDB, false",
			"5.5.5-10.5.2-MariaDB, false", "5.5.5-10.6.0-MariaDB, true", "10.11.19-MariaDB-0+deb12u1, true",
			"11.4.5-MariaDB, true" })
	void serverThatCannotSkipLockedRowsIsTold(String version, boolean can) {
		assertThat(MySqlChecks.canSkipLockedRows(version)).isEqualTo(can);
	}

}
