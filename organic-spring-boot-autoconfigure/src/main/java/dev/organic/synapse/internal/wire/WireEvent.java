package dev.organic.synapse.internal.wire;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

import dev.organic.chemical.Chemical;

/**
 * A CloudEvent, with where it goes.
 *
 * @param attributes by their CloudEvents names
 * @param trace the tracer's own headers
 * @param data its JSON; null for none, and in a record that was read in binary mode
 */
public record WireEvent(String topic, @Nullable String key, Map<String, String> attributes, Map<String, String> trace,
		@Nullable String data) {

	static final String VERSION = "organicversion";

	public static final String INSTANCE = "instance";

	public static final String CORRELATION = "correlationid";

	public static final String REPLY_BY = "organicreplyby";

	public static final String SHARED = "organicshared";

	public static final String EXPIRY = "expirytime";

	public static final String SHAPE = "organicshape";

	public static final String WRITTEN = "organicwritten";

	/** A CloudEvent's year has four digits. */
	public static final Instant LAST_TIME = Instant.parse("9999-12-31T23:59:59Z");

	private static final AtomicLong COUNT = new AtomicLong();

	/** Makes an event of this instance. Its attributes may still be added to. */
	public static WireEvent of(Channel channel, String topic, @Nullable String key, String type, @Nullable String data,
			Map<String, String> trace) {
		Map<String, String> attributes = new LinkedHashMap<>();
		attributes.put("specversion", "1.0");
		attributes.put("id", channel.instance() + "-" + COUNT.incrementAndGet());
		attributes.put("source", URLEncoder.encode(channel.cell(), StandardCharsets.UTF_8).replace("+", "%20"));
		attributes.put("type", type);
		attributes.put("time", Instant.now().toString());
		attributes.put(INSTANCE, channel.instance());
		attributes.put(VERSION, "1");
		return new WireEvent(topic, key, attributes, trace, data);
	}

	public String id() {
		return Objects.requireNonNull(attributes.get("id"));
	}

	public String type() {
		return Objects.requireNonNull(attributes.get("type"));
	}

	/** The name of the cell that sent it. */
	public String cell() {
		String source = Objects.requireNonNull(attributes.get("source"));
		try {
			return StringUtils.uriDecode(source, StandardCharsets.UTF_8);
		}
		catch (IllegalArgumentException ex) {
			return source;
		}
	}

	public @Nullable Instant instant(String attribute) {
		String text = attributes.get(attribute);
		try {
			return (text != null) ? OffsetDateTime.parse(text).toInstant() : null;
		}
		catch (DateTimeParseException ex) {
			throw new UnreadableRecordException("Its attribute " + attribute + " is no time.", ex);
		}
	}

	/**
	 * Whether someone still waits for its reply. A correlation id alone says nothing:
	 * other producers use that too.
	 */
	public boolean isAwaited() {
		Instant deadline = instant(REPLY_BY);
		return deadline != null && deadline.isAfter(Instant.now());
	}

	/** Whether a cell made it, and no other producer. */
	public boolean isFromACell() {
		return attributes.containsKey(INSTANCE) && attributes.containsKey(VERSION);
	}

	/** A cell's ids are unique by themselves, and others only within their source. */
	public String uniqueId() {
		return isFromACell() ? id() : attributes.get("source") + " " + id();
	}

	/** Events with one lane stay in order. One with no key has a lane of its own. */
	public String lane() {
		return topic + " " + Objects.requireNonNullElse(key, id());
	}

	/** As the outbox keeps it. */
	public Chemical toRow() {
		Map<String, @Nullable Object> fields = new LinkedHashMap<>(
				Map.of("lane", lane(), "topic", topic, "attributes", attributes, "trace", trace));
		fields.put("key", key);
		fields.put("data", data);
		return Chemical.of("synapse/out", fields);
	}

	public static WireEvent ofRow(Object row) {
		Chemical kept = Chemical.from(row);
		return new WireEvent(Objects.requireNonNull(kept.get("topic", String.class)), kept.get("key", String.class),
				texts(kept.get("attributes")), texts(kept.get("trace")), kept.get("data", String.class));
	}

	private static Map<String, String> texts(@Nullable Object map) {
		Map<String, String> texts = new LinkedHashMap<>();
		((Map<?, ?>) Objects.requireNonNullElse(map, Map.of()))
			.forEach((name, value) -> texts.put(name.toString(), value.toString()));
		return texts;
	}

}
