package dev.organic.delivery.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

/** The arithmetic of pauses and rates, on a clock that the test turns. */
class PacingTests {

	@ParameterizedTest(name = "after {0} failures")
	@CsvSource({ "1, 1000, 1250", "2, 2000, 2500", "4, 8000, 10000", "7, 54000, 60000", "2147483647, 54000, 60000" })
	void pauseDoublesWithJitterAndStaysBelowTheLongest(int failures, long least, long most) {
		Backoff backoff = new Backoff(10, Duration.ofSeconds(1), Duration.ofMinutes(1));
		assertThat(IntStream.range(0, 200).mapToObj((n) -> backoff.millisAfter(failures)).collect(Collectors.toSet()))
			.hasSizeGreaterThan(20)
			.allSatisfy((pause) -> assertThat(pause).isBetween(least, most));
	}

	@ParameterizedTest
	@ValueSource(strings = { "1/s", "10/s", "500/M", "1000 / s", "3/10m", "7/100ms" })
	void noPeriodHasMoreStartsThanTheRateHoweverLateTheCallsStart(String text) {
		CallRate rate = CallRate.parse(text);
		long period = rate.period().toNanos();
		long step = period / rate.calls() / 4;
		Random random = new Random(17);
		RatePermits permits = new RatePermits(rate, 0);
		PriorityQueue<Long> starting = new PriorityQueue<>();
		List<Long> starts = new ArrayList<>();
		for (long now = 0; now < 20 * period; now += step) {
			while (permits.take(now)) {
				if (random.nextInt(10) == 0) {
					permits.refund();
				}
				else {
					starting.add(now + random.nextLong(period / 10));
				}
			}
			while (!starting.isEmpty() && starting.peek() <= now) {
				starting.remove();
				permits.started(now);
				starts.add(now);
			}
		}
		assertThat(starts).hasSizeGreaterThan(14 * rate.calls());
		assertThat(IntStream.range(rate.calls(), starts.size()))
			.allMatch((i) -> starts.get(i) - starts.get(i - rate.calls()) >= period);
	}

}
