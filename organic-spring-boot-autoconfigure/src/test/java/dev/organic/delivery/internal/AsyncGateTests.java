package dev.organic.delivery.internal;

import java.time.Clock;
import java.time.Duration;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import dev.organic.plasma.internal.time.CellTime;

import static org.assertj.core.api.Assertions.assertThat;

class AsyncGateTests {

	/**
	 * Calls that count as quick run one by one, which rare slow ones would suffer from.
	 */
	@ParameterizedTest
	@CsvSource({ "200, 200, true", "200, 50000, true", "200, 2000000, false", "20000, 200, false", "-1, -1, false" })
	void reactionIsQuickByItsMeanTime(long usual, long eachFiftieth, boolean quick) {
		Backoff once = new Backoff(1, Duration.ofSeconds(1), Duration.ofSeconds(1));
		AsyncGate<Object> gate = new AsyncGate<>("r", CallPolicy.of("r", once), new CellTime(Clock.systemUTC()));
		for (int call = 1; call <= 1000; call++) {
			gate.ended((call % 50 == 0) ? eachFiftieth : usual);
			if (call > 100) {
				assertThat(gate.isQuick()).as("after call %d", call).isEqualTo(quick);
			}
		}
	}

}
