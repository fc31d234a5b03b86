package dev.organic.cell;

import java.time.Clock;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

class TimerTests {

	private final List<ZonedDateTime> ticks = new CopyOnWriteArrayList<>();

	private static ApplicationContextRunner timer(String... settings) {
		return Cells.runner()
			.withPropertyValues(Stream
				.concat(Stream.of("source=" + TimerOrganelle.class.getName(), "emit=tick"), Stream.of(settings))
				.map((each) -> "organic.dna.plasma.T." + each)
				.toArray(String[]::new));
	}

	/**
	 * Runs a timer from a moment on, and returns the times on the wall at which it
	 * ticked.
	 */
	private String ticksOf(String cron, String zone, String from, int hours) {
		ZoneId place = ZoneId.of(zone);
		Clock clock = Clock.fixed(OffsetDateTime.parse(from).toInstant(), place);
		ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
		scheduler.setClock(clock);
		timer("cron=" + cron, "zone=" + zone).withBean(ThreadPoolTaskScheduler.class, () -> scheduler)
			.run((context) -> {
				context.getBean(Plasma.class)
					.on("tick", (tick) -> ticks.add(ZonedDateTime.now(context.getBean(CellTime.class).shifted(clock))));
				Cells.advance(context, Duration.ofHours(hours));
			});
		return ticks.stream().map(DateTimeFormatter.ofPattern("d/HH:mmx")::format).collect(Collectors.joining(" "));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					0 30 2 * * *    | Europe/Berlin       | 2027-10-30T12:00+02:00 | 48 | 31/02:30+02 1/02:30+01
					0 30 2 * * *    | Europe/Berlin       | 2027-03-27T12:00+01:00 | 48 | 28/03:00+02 29/02:30+02
					0 30 2 * * *    | Europe/Berlin       | 2027-10-31T02:10+01:00 | 25 | 1/02:30+01
					0 0 2,3 * * *   | Europe/Berlin       | 2027-10-31T00:00+02:00 | 9  | 31/02:00+02 31/03:00+01
					0 30 1 * * *    | America/New_York    | 2027-11-06T12:00-04:00 | 48 | 7/01:30-04 8/01:30-05
					@daily          | America/Santiago    | 2027-09-04T12:00-04:00 | 48 | 5/01:00-03 6/00:00-03
					0 45 1 * * *    | Australia/Lord_Howe | 2027-04-03T12:00+11:00 | 48 | 4/01:45+11 5/01:45+1030
					0 30 * * * *    | Europe/Berlin       | 2027-10-31T01:00+02:00 | 4  | 31/01:30+02 31/02:30+02 31/02:30+01 31/03:30+01
					0 30 0-23 * * * | Europe/Berlin       | 2027-03-28T01:00+01:00 | 2  | 28/01:30+01 28/03:30+02
					0 0 0 30 2 *    | UTC                 | 2027-01-01T00:00Z      | 9999 | ''
					""")
	void cronTicksOnceForEachOfItsTimesWhenTheClocksChange(String cron, String zone, String from, int hours,
			String expected) {
		assertThat(ticksOf(cron, zone, from, hours)).isEqualTo(expected);
	}

	@Test
	void clockMovesATimerAndPutsItBack() {
		timer("every=10m").run((context) -> {
			context.getBean(Plasma.class).on("tick", (tick) -> ticks.add(ZonedDateTime.now()));
			Runnable rewind = context.getBean(CellTime.class).checkpoint();
			Cells.advance(context, Duration.ofMinutes(65));
			assertThat(ticks).hasSize(6);
			rewind.run();
			Cells.advance(context, Duration.ofMinutes(9));
			assertThat(ticks).hasSize(6);
			Cells.advance(context, Duration.ofMinutes(1));
			assertThat(ticks).hasSize(7);
		});
	}

	@Test
	void timerThatATestHasBuiltGoesBackWithItsTime() {
		Cells.runner()
			.withPropertyValues("organic.dna.later.T.source=" + TimerOrganelle.class.getName(),
					"organic.dna.later.T.emit=tick", "organic.dna.later.T.cron=@daily", "organic.dna.later.T.zone=UTC")
			.run((context) -> {
				Runnable rewind = context.getBean(CellTime.class).checkpoint();
				context.getBean(Cell.class).build("later");
				Cells.advance(context, Duration.ofDays(3));
				rewind.run();
				context.getBean(Plasma.class).on("tick", (tick) -> ticks.add(ZonedDateTime.now()));
				Cells.advance(context, Duration.ofDays(1));
				assertThat(ticks).hasSize(1);
			});
	}

	@ParameterizedTest
	@CsvSource({ "cluster, Write cell", "cell, has no DataSource" })
	void scopeThatCannotBeServedStopsStartUp(String scope, String reason) {
		timer("every=1m", "scope=" + scope)
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining(reason));
	}

}
