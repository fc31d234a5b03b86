package dev.organic.released;

import java.time.OffsetDateTime;
import java.util.List;

import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.Outbox.Entry;
import dev.organic.outbox.Outbox.State;
import dev.organic.released.Calls.Call;
import dev.organic.released.ShopChemicals.Note;
import dev.organic.released.ShopChemicals.Packed;
import dev.organic.released.ShopChemicals.Paid;

import static dev.organic.released.Calls.eventually;
import static dev.organic.released.ShopChemicals.TEXT;
import static dev.organic.released.ShopChemicals.order;
import static dev.organic.released.ShopChemicals.payment;
import static dev.organic.released.ShopChemicals.plain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

/** The calls and joins that the release left in its tables. */
class ReleasedOutboxTests extends DumpSuite {

	private static final String KEY = "Ä-1 🌿";

	private static final long RETRYING = 2;

	private static final long DEAD = 4;

	private static final long LAST = 27;

	@Test
	void rowsAreListedAsTheyWereLeftAndNewOnesComeAfterThem() {
		List<OffsetDateTime> written = sql("SELECT created_at FROM organic_outbox ORDER BY id")
			.query(OffsetDateTime.class)
			.list();
		start(shop().properties("organic.outbox.concurrency=0"));
		assertThat(outbox.list(0, 100)).map(Entry::createdAt)
			.isEqualTo(written.stream().map(OffsetDateTime::toInstant).toList());
		assertThat(outbox.counts()).isEqualTo(new Outbox.Counts(22, 2, 3, 7));
		assertThat(outbox.list(0, 100)).filteredOn((entry) -> entry.state() != State.ORPHANED)
			.extracting(Entry::id, Entry::reaction, Entry::key, Entry::state, Entry::attempts)
			.containsExactly(tuple(RETRYING, "book", "retry", State.PENDING, 1),
					tuple(3L, "book", "retry", State.WAITING, 0), tuple(DEAD, "book", "dead", State.DEAD, 1),
					tuple(5L, "book", "dead", State.WAITING, 0), tuple(6L, "book", "dead", State.WAITING, 0),
					tuple(7L, "count", "13", State.DEAD, 1), tuple(10L, "book", KEY, State.PENDING, 0),
					tuple(11L, "book", "B-2", State.PENDING, 0), tuple(12L, "book", KEY, State.PENDING, 0),
					tuple(13L, "book", KEY, State.PENDING, 0), tuple(14L, "shop#file", null, State.PENDING, 0),
					tuple(15L, "shop#file", null, State.PENDING, 0), tuple(16L, "count", "7", State.PENDING, 0),
					tuple(17L, "count", "8", State.PENDING, 0), tuple(18L, "ship", "J-3", State.PENDING, 0),
					tuple(19L, "take", null, State.PENDING, 0), tuple(LAST, "settle", KEY, State.PENDING, 0));
		Entry letter = outbox.deadLetters(1, 1).get(0);
		assertThat(letter.chemical()).isEqualTo(plain("stock.counted").with("shelf", 13));
		assertThat(letter.error()).startsWith("java.lang.IllegalStateException: Kasse geschlossen 🔒\n\tat ");

		plasma.emit(order(KEY, 4));
		assertThat(outbox.list(24, 1).get(0).id()).isGreaterThan(LAST);
		start(shop());
		eventually(() -> assertThat(calls.chemicals("book " + KEY)).containsExactly(order(KEY, 1), order(KEY, 2),
				order(KEY, 3), order(KEY, 4)));
	}

	@Test
	void waitingCallsRunWithTheirValuesSendersAndContext() {
		startAndDrain();
		assertCalls("book " + KEY, tuple(order(KEY, 1), "application"), tuple(order(KEY, 2), "till"),
				tuple(order(KEY, 3), "application"));
		assertThat(calls.of("book " + KEY).get(1).mdc()).containsEntry("request", "r-42 ü");
		assertCalls("book B-2", tuple(order("B-2", 1), "application"));
		assertCalls("take", tuple(new Note("Grüße🌿"), "notes"));
		assertCalls("settle", tuple(payment(KEY), "Bank Zürich"));
		assertThat(calls.chemicals("file")).containsExactlyInAnyOrder(new Note(TEXT), new Note(null));
		assertThat(calls.of("count")).extracting(Call::chemical, Call::sender)
			.containsExactlyInAnyOrder(tuple(plain("stock.counted").with("shelf", 7), "application"),
					tuple(Chemical.of("stock.counted").with("shelf", 8), "counter"));
	}

	@Test
	void failedRowsHoldBackOldAndNewOnesOfTheirKeysUntilTheyAreRetried() {
		startAndDrain();
		plasma.emit(order("dead", 4));
		plasma.emit(order("retry", 3));
		plasma.emit(Chemical.of("stock.counted").with("shelf", 13));
		assertThat(outbox.counts().waiting()).isEqualTo(6);
		assertThat(calls.of("book dead")).isEmpty();
		assertThat(calls.of("book retry")).isEmpty();

		eventually(() -> assertThat(outbox.retry(DEAD)).isTrue());
		eventually(() -> assertThat(outbox.retry(RETRYING)).isTrue());
		eventually(() -> {
			assertThat(calls.chemicals("book dead")).containsExactly(order("dead", 1), order("dead", 2),
					order("dead", 3), order("dead", 4));
			assertThat(calls.chemicals("book retry")).containsExactly(order("retry", 1), order("retry", 2),
					order("retry", 3));
		});
	}

	@Test
	void joinsCompleteWithTheirOtherHalvesOrExpire() {
		startAndDrain();
		Paid paid = new Paid("J-3", order("J-3", 0));
		plasma.emit(new Packed("J-1", 1));
		plasma.emit(paid);
		eventually(() -> {
			assertThat(calls.chemicals("ship J-1"))
				.containsExactly(List.of(new Paid("J-1", order("J-1", 0)), new Packed("J-1", 1)));
			assertThat(calls.chemicals("ship J-3")).containsExactly(List.of(paid, new Packed("J-3", 3)));
			assertThat(calls.of("lapse")).hasSize(1);
		});
		Chemical notice = (Chemical) calls.chemicals("lapse").get(0);
		assertThat(notice.fields()).containsEntry("reaction", "agree").containsEntry("key", "J-2");
		assertThat((List<?>) notice.get("chemicals")).map(Chemical::from)
			.containsExactly(plain("offer.sent").with("orderId", "J-2"));
	}

	/** What stays has failed, waits behind a failure, or is for the absent synapse. */
	private void startAndDrain() {
		start(shop());
		eventually(() -> assertThat(outbox.counts()).isEqualTo(new Outbox.Counts(11, 2, 3, 7)));
	}

	private void assertCalls(String reaction, Tuple... chemicalsAndSenders) {
		assertThat(calls.of(reaction)).extracting(Call::chemical, Call::sender).containsExactly(chemicalsAndSenders);
	}

}
