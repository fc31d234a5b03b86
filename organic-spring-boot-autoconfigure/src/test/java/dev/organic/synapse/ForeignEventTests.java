package dev.organic.synapse;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/** Events of producers that are no cells. */
class ForeignEventTests extends Channels {

	private static final byte[] BINARY = { 0, -1, -2, 123, 10 };

	private static final String TEXT = "Grüße <b>";

	private ProducerRecord<byte[], byte[]> typed(String type, String contentType, byte[] data) {
		return PlainClient.event(channel, type, data, "content-type", contentType);
	}

	private ProducerRecord<byte[], byte[]> structured(String type, String members) {
		ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(channel, PlainClient.bytes("k"),
				PlainClient
					.bytes("{\"specversion\": \"1.0\", \"id\": \"%s\", \"source\": \"python\", \"type\": \"%s\", %s}"
						.formatted(UUID.randomUUID(), type, members)));
		record.headers().add("Content-Type", PlainClient.bytes("application/cloudevents+json; charset=UTF-8"));
		return record;
	}

	@Test
	void dataOfAnyMediaTypeArrivesWholeOrIsADeadLetterThatNamesTheCause() {
		Instance lab = start("lab", Lab.class, "in=*").connected();
		String xml = "<?xml version='1.0' encoding='ISO-8859-1'?><a>ä</a>";
		String encoded = Base64.getEncoder().encodeToString(BINARY);
		kafka.send(List.of(typed("note", "text/plain", PlainClient.bytes(TEXT)),
				typed("note", "TEXT/Plain; charset=\"iso-8859-1\"", TEXT.getBytes(StandardCharsets.ISO_8859_1)),
				typed("note", "text/csv", TEXT.getBytes(StandardCharsets.UTF_16)),
				typed("note", "application/atom+xml", PlainClient.bytes("\uFEFF" + TEXT)),
				typed("note", "application/json", ("{\"data\": \"" + TEXT + "\"}").getBytes(StandardCharsets.UTF_16)),
				PlainClient.event(channel, "note", PlainClient.bytes(TEXT)),
				structured("note", "\"datacontenttype\": \"text/xml\", \"data\": \"" + TEXT + "\""),
				typed("note", "application/xml", xml.getBytes(StandardCharsets.ISO_8859_1)),
				typed("note", "text/plain", PlainClient.bytes(" {\"a\": 1}\r\n")),
				typed("note", "text/plain", new byte[0]),
				typed("note", "application/x-ndjson", PlainClient.bytes("{}\n{}")),
				typed("note", "text/plain", TEXT.getBytes(StandardCharsets.ISO_8859_1)),
				typed("note", "application/json", "{\"data\": \"ä\"}".getBytes(StandardCharsets.ISO_8859_1)),
				typed("note", "text/plain; charset=klingon", BINARY), typed("scan", "image/png", BINARY),
				typed("scan", "application/protobuf; charset=utf-8", BINARY),
				PlainClient.event(channel, "scan", BINARY), typed("scan", "no media type", BINARY),
				structured("scan", "\"data_base64\": \"" + encoded + "\""),
				structured("scan", "\"datacontenttype\": \"application/avro\", \"data_base64\": \"" + encoded + "\"")));

		List<String> notes = new ArrayList<>(Collections.nCopies(7, TEXT));
		notes.addAll(List.of(xml, " {\"a\": 1}\r\n", "", "{}\n{}"));
		eventually(() -> assertThat(lab.bean(Lab.class).scans).hasSize(6).containsOnly(BINARY));
		assertThat(lab.bean(Lab.class).notes).isEqualTo(notes);
		assertThat(lab.seen("scan", "data")).hasSize(6).containsOnly((Object) BINARY);
		eventually(() -> assertThat(lab.failures("error.message")).satisfiesExactly(
				(reason) -> assertThat(reason).asString().contains("not UTF-8", "charset"),
				(reason) -> assertThat(reason).asString().contains("not UTF-8", "charset"),
				(reason) -> assertThat(reason).asString().contains("klingon")));
	}

	@Test
	void onlyThePlasmasOwnRepliesAreRepliesAndOnlyCellsEchoTheirName() {
		Instance lab = start("lab", Lab.class, PLAIN, "in=*", "out=test-result").connected();
		Instance ward = start("ward", Idle.class, PLAIN, "in[0].pattern=*", "in[0].from=lab");
		kafka.send(List.of(PlainClient.json(channel, "lab-result", "{\"correlationId\": \"c1\", \"result\": 1}"),
				PlainClient.event(channel, "own", null, "ce_source", "lab")));
		eventually(() -> assertThat(lab.seen()).extracting(Chemical::type).containsExactly("lab-result", "own"));

		assertThat(lab.plasma().ask("test").join()).isEqualTo(5);
		lab.plasma()
			.emit(numbered("test-result", 1).with("result", 6)
				.with("err", null)
				.with("correlationId", UUID.randomUUID().toString()));
		eventually(() -> assertThat(ward.seen("test-result", "result")).containsExactly(6));
		assertThat(kafka.read(channel)).hasSize(3);
	}

	record Note(String data) {
	}

	static class Scan {

		public byte[] data;

	}

	static class Lab {

		final List<String> notes = new CopyOnWriteArrayList<>();

		final List<byte[]> scans = new CopyOnWriteArrayList<>();

		@Reaction("note")
		void note(Note note) {
			notes.add(note.data());
		}

		@Reaction(pattern = "scan", delivery = Delivery.DURABLE)
		void scan(Scan scan) {
			scans.add(scan.data);
		}

		@Reaction("test")
		int test() {
			return 5;
		}

	}

}
