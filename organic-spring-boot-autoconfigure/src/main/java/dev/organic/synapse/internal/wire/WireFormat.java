package dev.organic.synapse.internal.wire;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.plasma.internal.call.Failures;

/**
 * The Kafka binding of CloudEvents 1.0. It writes binary mode, and reads structured mode
 * too.
 */
public final class WireFormat {

	private static final String PREFIX = "ce_";

	private static final String CONTENT_TYPE = "content-type";

	/** Notes among the attributes where a structured event had its data. */
	private static final String STRUCTURED = "data_in";

	private static final int MAX_ATTRIBUTE = 255;

	private static final Set<String> TRACE = Set.of("traceparent", "tracestate", "baggage", "b3", "X-B3-TraceId",
			"X-B3-SpanId", "X-B3-ParentSpanId", "X-B3-Sampled");

	private static final JsonMapper JSON = JsonMapper.builder()
		.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
		.build();

	private WireFormat() {
	}

	/** Picks the tracer's headers out of a handover. */
	public static Map<String, String> trace(Map<String, String> context) {
		return context.isEmpty() ? Map.of()
				: context.entrySet()
					.stream()
					.filter((entry) -> TRACE.contains(entry.getKey()))
					.collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
	}

	/** Refuses, while the emitter can still be told, what a receiver would refuse. */
	public static WireEvent checked(WireEvent event, int maxSize) {
		String data = event.data();
		if (event.type().length() > MAX_ATTRIBUTE
				|| (data != null && 3L * data.length() > maxSize && bytes(data).length > maxSize)) {
			throw new IllegalArgumentException(
					"Chemical %s cannot leave the cell: its type may have %d characters, and its JSON %d bytes. Refer to large data by an id, or raise max-record-size with the broker's limit."
						.formatted(Failures.quoteType(event.type()), MAX_ATTRIBUTE, maxSize));
		}
		return event;
	}

	public static ProducerRecord<byte[], byte[]> write(WireEvent event) {
		String key = event.key();
		String data = event.data();
		ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(event.topic(), (key != null) ? bytes(key) : null,
				(data != null) ? bytes(data) : null);
		event.attributes().forEach((name, value) -> record.headers().add(PREFIX + name, bytes(value)));
		event.trace().forEach((name, value) -> {
			record.headers().add(name, bytes(value));
			if (name.startsWith("trace")) {
				record.headers().add(PREFIX + name, bytes(value));
			}
		});
		if (data != null) {
			record.headers().add(CONTENT_TYPE, bytes("application/json"));
		}
		return record;
	}

	/** Returns the text of a record's last header of a name, if it has one. */
	public static @Nullable String header(Headers headers, String name) {
		Header header = headers.lastHeader(name);
		return (header != null) ? text(header.value()) : null;
	}

	public static @Nullable String text(byte @Nullable [] bytes) {
		return (bytes != null) ? new String(bytes, StandardCharsets.UTF_8) : null;
	}

	public static byte[] bytes(String text) {
		return text.getBytes(StandardCharsets.UTF_8);
	}

	/**
	 * Reads the envelope. The data is left alone, so that a record for another cell costs
	 * little and is never refused.
	 */
	public static WireEvent read(ConsumerRecord<byte[], byte[]> record, int maxSize) {
		Map<String, String> attributes = new HashMap<>();
		Map<String, String> trace = new HashMap<>();
		for (Header header : record.headers()) {
			String name = header.key();
			String value = (header.value() != null) ? new String(header.value(), StandardCharsets.UTF_8) : "";
			if (name.startsWith(PREFIX) || name.equalsIgnoreCase(CONTENT_TYPE)) {
				attributes.put(name.startsWith(PREFIX) ? name.substring(PREFIX.length()) : "datacontenttype", value);
			}
			else if (TRACE.contains(name)) {
				trace.put(name, value);
			}
		}
		String contentType = attributes.getOrDefault("datacontenttype", "");
		String data = null;
		attributes.remove(STRUCTURED);
		if (contentType.regionMatches(true, 0, "application/cloudevents", 0, 23)) {
			checkSize(record, maxSize);
			data = unpack(EventData.text(Objects.requireNonNullElse(record.value(), new byte[0]), contentType),
					attributes);
		}
		for (String name : List.of("specversion", "id", "source", "type")) {
			String value = attributes.getOrDefault(name, "");
			if (value.isBlank() || value.length() > MAX_ATTRIBUTE) {
				throw new UnreadableRecordException("It is no CloudEvent: its attribute " + name
						+ " is missing, or longer than " + MAX_ATTRIBUTE + " characters.", null);
			}
		}
		Stream.of("traceparent", "tracestate")
			.filter(attributes::containsKey)
			.forEach((name) -> trace.putIfAbsent(name, attributes.get(name)));
		return new WireEvent(record.topic(), text(record.key()), attributes, trace, data);
	}

	private static @Nullable String unpack(String structured, Map<String, String> attributes) {
		try {
			JsonNode event = JSON.readTree(structured);
			attributes.clear();
			event.forEachEntry((name, value) -> {
				if (value.isValueNode() && !value.isNull() && !name.equals("data")) {
					attributes.put(name, value.asString());
				}
			});
			String encoded = attributes.remove("data_base64");
			attributes.put(STRUCTURED, (encoded != null) ? "base64" : "json");
			return (encoded != null) ? encoded : event.hasNonNull("data") ? event.get("data").toString() : null;
		}
		catch (JacksonException | IllegalArgumentException ex) {
			throw new UnreadableRecordException("It is no CloudEvent in JSON.", ex);
		}
	}

	private static void checkSize(ConsumerRecord<byte[], byte[]> record, int maxSize) {
		if (record.value() != null && record.value().length > maxSize) {
			throw new UnreadableRecordException(
					"It has " + record.value().length + " bytes, and max-record-size is " + maxSize + ".", null);
		}
	}

	/** Reads the data. Whatever is no JSON object becomes the one field {@code data}. */
	public static RestoredChemical chemical(WireEvent event, ConsumerRecord<byte[], byte[]> record, int maxSize,
			ChemicalJson json, Source source) {
		checkSize(record, maxSize);
		if (!event.attributes().getOrDefault(WireEvent.VERSION, "1").equals("1")
				|| !event.attributes().getOrDefault("specversion", "").startsWith("1.")) {
			throw new UnreadableRecordException("It has a format version that this release does not read.", null);
		}
		Source from = event.attributes().containsKey(WireEvent.VERSION) ? source : Source.FOREIGN;
		try {
			Object data = dataOf(event, record);
			if (data instanceof EventData.Json text) {
				return json.read(event.type(),
						new StoredJson(asObject(text.text()), event.attributes().get(WireEvent.SHAPE)), from);
			}
			return json.read(event.type(),
					json.packer().forReply(Chemical.of(event.type()).with("data", data), Integer.MAX_VALUE / 2), from);
		}
		catch (JacksonException | IllegalArgumentException ex) {
			throw new UnreadableRecordException("Its data or its shape is malformed JSON.", ex);
		}
	}

	private static Object dataOf(WireEvent event, ConsumerRecord<byte[], byte[]> record) {
		String contentType = event.attributes().getOrDefault("datacontenttype", "");
		String structured = event.attributes().get(STRUCTURED);
		String text = event.data();
		if (structured == null && record.value() != null) {
			return EventData.of(record.value(), contentType, true);
		}
		return (text != null && "base64".equals(structured)) ? EventData.of(decode(text), contentType, false)
				: new EventData.Json(Objects.requireNonNullElse(text, ""));
	}

	private static byte[] decode(String base64) {
		try {
			return Base64.getDecoder().decode(base64.replaceAll("\\s", ""));
		}
		catch (IllegalArgumentException ex) {
			throw new UnreadableRecordException("Its data_base64 is not Base64.", ex);
		}
	}

	private static String asObject(String json) {
		String data = json.strip();
		return data.startsWith("{") ? data
				: data.isEmpty() ? "{}" : JSON.createObjectNode().set("data", JSON.readTree(data)).toString();
	}

}
