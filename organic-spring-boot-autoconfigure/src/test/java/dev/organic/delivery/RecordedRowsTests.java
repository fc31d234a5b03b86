package dev.organic.delivery;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import org.springframework.transaction.annotation.Propagation;

import dev.organic.outbox.Outbox;
import dev.organic.reaction.Delivery;

import static org.assertj.core.api.Assertions.assertThat;

/** The rows that a transaction records, in an instance that runs none. */
class RecordedRowsTests extends ApplicationSuite {

	static Stream<Application> applications() {
		return Stream.of(new Application(Persistence.JDBC, List.of(), "organic.outbox.concurrency=0"));
	}

	@Test
	void outboxShowsATransactionItsOwnRows() {
		app.commit(() -> {
			app.emit(Delivery.DURABLE, "first");
			assertThat(outbox().counts().pending()).isOne();
			app.emit(Delivery.DURABLE, "second");
			assertThat(recorded()).containsExactly("first", "second");
			app.emit(Delivery.DURABLE, "third");
		});
		assertThat(recorded()).containsExactly("first", "second", "third");
	}

	@Test
	void lookingAtTheOutboxBehindASavepointLosesNoEarlierRow() {
		app.commit(() -> {
			app.emit(Delivery.DURABLE, "before");
			app.rollBack(app.transaction(Propagation.NESTED), () -> {
				app.emit(Delivery.DURABLE, "nested");
				assertThat(recorded()).containsExactly("before", "nested");
			});
			app.emit(Delivery.DURABLE, "after");
		});
		assertThat(recorded()).containsExactly("before", "after");
	}

	@Test
	void largeTransactionKeepsItsOrder() {
		app.commit(() -> emit(0, 2500));
		assertThat(recorded()).isEqualTo(names(0, 2500));
	}

	@Test
	void largeTransactionKeepsItsOrderAcrossSavepoints() {
		app.commit(() -> {
			emit(0, 700);
			app.rollBack(app.transaction(Propagation.NESTED), () -> emit(-1200, 0));
			emit(700, 1300);
			app.commit(app.transaction(Propagation.NESTED), () -> emit(1300, 2400));
			app.rollBack(app.transaction(Propagation.NESTED), () -> emit(-3, 0));
			emit(2400, 2500);
		});
		assertThat(recorded()).isEqualTo(names(0, 2500));
	}

	private void emit(int from, int to) {
		names(from, to).forEach((name) -> app.emit(Delivery.DURABLE, name));
	}

	private static List<String> names(int from, int to) {
		return IntStream.range(from, to).mapToObj(Integer::toString).toList();
	}

	private List<String> recorded() {
		return IntStream.iterate(0, (offset) -> offset + 1000)
			.mapToObj((offset) -> outbox().list(offset, 1000))
			.takeWhile((page) -> !page.isEmpty())
			.flatMap(List::stream)
			.map((entry) -> entry.chemical().get("name", String.class))
			.toList();
	}

	private Outbox outbox() {
		return app.context.getBean(Outbox.class);
	}

}
