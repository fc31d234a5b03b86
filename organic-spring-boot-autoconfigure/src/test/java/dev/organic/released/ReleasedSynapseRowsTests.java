package dev.organic.released;

import java.util.Comparator;
import java.util.List;

import org.junit.jupiter.api.Test;

import dev.organic.outbox.Outbox;
import dev.organic.released.ShopChemicals.Price;

import static dev.organic.released.Calls.eventually;
import static dev.organic.released.ShopChemicals.payment;
import static dev.organic.released.ShopChemicals.plain;
import static dev.organic.released.ShopChemicals.price;
import static dev.organic.released.WireRecord.released;
import static org.assertj.core.api.Assertions.assertThat;

/** What a synapse of the release left in the tables: records to send, and ids seen. */
class ReleasedSynapseRowsTests extends DumpSuite {

	/** One test does both, because the rows name their channel and it is used once. */
	@Test
	void waitingRecordsLeaveAndEventsInTheInboxHaveNoSecondEffect() {
		Topics topics = Topics.create(dump.label());
		topics.send(released(dump.naming(), "event"), released(dump.naming(), "event-without-key"),
				released(dump.naming(), "event-with-number-key"));
		String handedOver = sql("SELECT context FROM organic_outbox WHERE chemical_key = 'B-2'").query(String.class)
			.single();
		String dna = "organic.dna.membrane.Synapse.";
		start(Applications.asCell("shop", shop())
			.properties(dna + "source=dev.organic.synapse.KafkaSynapse", dna + "channel=" + dump.label(),
					dna + "key=orderId", dna + "in=payment.*", dna + "out=invoice.issued", dna + "share[0]=price",
					dna + "share[1]=coupon"));

		assertSentAsByTheRelease(topics, "", 3);
		assertSentAsByTheRelease(topics, ".store", 4);
		eventually(() -> {
			assertThat(plasma.getAll(Price.class)).containsExactly(price("fern 🌿", "21.00"));
			assertThat(plasma.getAll("coupon")).containsExactly(plain("coupon"));
		});

		eventually(() -> assertThat(calls.of("enter")).isNotEmpty());
		assertThat(calls.chemicals("enter")).as("only the event that is not in the inbox")
			.containsExactly(plain("payment.counted").with("orderId", 42));
		assertThat(calls.chemicals("thank")).as("the deferred call that was unfinished")
			.containsExactly(plain("payment.noted"));
		eventually(() -> assertThat(outbox.counts()).isEqualTo(new Outbox.Counts(4, 2, 3, 0)));
		assertThat(calls.chemicals("settle")).containsExactly(payment("Ä-1 🌿"));
		assertThat(handedOver).as("the trace of a waiting call goes on")
			.contains("00-" + calls.of("book B-2").get(0).mdc().get("traceId") + "-");
	}

	/** Records are in order only within a key. */
	private void assertSentAsByTheRelease(Topics topics, String topic, int count) {
		Comparator<WireRecord> byKey = Comparator.comparing((record) -> String.valueOf(record.key()));
		List<WireRecord> expected = WireRecord.in("tables/" + dump.label() + "-sent.jsonl")
			.stream()
			.filter((record) -> record.topic().equals(topic))
			.sorted(byKey)
			.toList();
		List<WireRecord> sent = topics.await(topic, count,
				(record) -> "shop".equals(record.headers().get("ce_source")));
		assertThat(sent.stream().sorted(byKey)).zipSatisfy(expected, (today, released) -> {
			assertThat(today.key()).isEqualTo(released.key());
			assertThat(today.value()).isEqualTo(released.value());
			assertThat(today.headers()).containsAllEntriesOf(released.headers());
		});
	}

}
