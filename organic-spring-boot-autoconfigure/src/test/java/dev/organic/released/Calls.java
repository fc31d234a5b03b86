package dev.organic.released;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;

import org.awaitility.core.ThrowingRunnable;
import org.slf4j.MDC;

import dev.organic.cell.Sender;

import static org.awaitility.Awaitility.await;

/** What reactions were called with, in the order of the calls. */
class Calls {

	private final List<Call> all = new CopyOnWriteArrayList<>();

	static void eventually(ThrowingRunnable assertion) {
		await().atMost(Duration.ofSeconds(30))
			.pollDelay(Duration.ZERO)
			.pollInterval(Duration.ofMillis(20))
			.untilAsserted(assertion);
	}

	void add(String reaction, Object chemical, Sender sender) {
		all.add(new Call(reaction, chemical, sender.name(),
				Objects.requireNonNullElse(MDC.getCopyOfContextMap(), Map.of())));
	}

	List<Call> of(String reaction) {
		return all.stream().filter((call) -> call.reaction().equals(reaction)).toList();
	}

	List<Object> chemicals(String reaction) {
		return of(reaction).stream().map(Call::chemical).toList();
	}

	record Call(String reaction, Object chemical, String sender, Map<String, String> mdc) {
	}

}
