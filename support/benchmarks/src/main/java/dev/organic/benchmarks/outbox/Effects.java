package dev.organic.benchmarks.outbox;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

import org.springframework.jdbc.core.JdbcTemplate;

import dev.organic.benchmarks.Applications;

/** The work of a call, which is the same on every side: it inserts a row. */
final class Effects {

	private final AtomicLong made = new AtomicLong();

	private final JdbcTemplate jdbc;

	private volatile long lastBegan;

	Effects(JdbcTemplate jdbc) {
		this.jdbc = jdbc;
		jdbc.execute("CREATE TABLE IF NOT EXISTS effect (order_id TEXT, total INT)");
	}

	void add(Order order) {
		lastBegan = System.nanoTime();
		jdbc.update("INSERT INTO effect VALUES (?, ?)", order.orderId(), order.total());
		made.incrementAndGet();
	}

	void clear() {
		jdbc.execute("TRUNCATE effect");
		made.set(0);
	}

	long made() {
		return made.get();
	}

	/** When the latest call began, by {@link System#nanoTime}. */
	long lastBegan() {
		return lastBegan;
	}

	/** Waits until so many are committed. */
	void await(long count) {
		long start = System.nanoTime();
		while (made.get() < count || count("*") < count) {
			Applications.check("whole half hours spent", 0,
					(System.nanoTime() - start) / Duration.ofMinutes(30).toNanos());
			LockSupport.parkNanos(2_000_000);
		}
	}

	void checkEachOnce(long count) {
		Applications.check("effects", count, count("*"));
		Applications.check("different effects", count, count("DISTINCT total"));
	}

	private long count(String what) {
		Long count = jdbc.queryForObject("SELECT COUNT(" + what + ") FROM effect", Long.class);
		return (count != null) ? count : 0;
	}

}
