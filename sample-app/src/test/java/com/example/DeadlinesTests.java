package com.example;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Map;

import com.example.Examples.OrderPlaced;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.plasma.Plasma;
import dev.organic.test.OrganicTest;
import dev.organic.test.PlasmaClock;

import static org.assertj.core.api.Assertions.assertThat;

@OrganicTest(Deadlines.class)
class DeadlinesTests {

	@Autowired
	Plasma plasma;

	@Autowired
	Deadlines deadlines;

	@Autowired
	PlasmaClock clock;

	@BeforeEach
	void forget() {
		deadlines.done.clear();
	}

	@Test
	void unpaidOrderIsCancelled() {
		plasma.emit(new OrderPlaced("A7", "eu", BigDecimal.TEN));
		clock.advance(Duration.ofMinutes(30));
		assertThat(deadlines.done).containsExactly("cancel A7");
	}

	@Test
	void silenceIsNoticedOnce() {
		for (int beat = 0; beat < 3; beat++) {
			plasma.emit(Map.of("type", "heartbeat", "deviceId", 7));
			clock.advance(Duration.ofMinutes(4));
		}
		assertThat(deadlines.done).isEmpty();
		clock.advance(Duration.ofHours(1));
		assertThat(deadlines.done).containsExactly("silent 7");
	}

	@Test
	void reminderIsMovedOrCancelled() {
		ZonedDateTime now = clock.now().atZone(ZoneId.of("Asia/Tokyo"));
		plasma.emit(new Deadlines.TicketBooked("moved", now.plusHours(2)));
		plasma.emit(new Deadlines.TicketBooked("returned", now.plusHours(2)));
		plasma.emit(new Deadlines.TicketBooked("moved", now.plusHours(3)));
		plasma.emit(Map.of("type", "ticket.returned", "ticketId", "returned"));
		clock.advance(Duration.ofMinutes(119));
		assertThat(deadlines.done).isEmpty();
		clock.advance(Duration.ofMinutes(1));
		assertThat(deadlines.done).containsExactly("remind moved");
	}

	@Test
	void streamOfEditsIsIndexedEveryTwoMinutes() {
		for (int edit = 0; edit < 50; edit++) {
			plasma.emit(Map.of("type", "page.edited", "pageId", 1));
			clock.advance(Duration.ofSeconds(5));
		}
		assertThat(deadlines.done).containsExactly("index 1", "index 1");
	}

}
