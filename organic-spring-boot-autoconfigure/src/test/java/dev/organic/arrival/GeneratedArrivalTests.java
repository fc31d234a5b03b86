package dev.organic.arrival;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ext.javatime.deser.LocalDateTimeDeserializer;
import tools.jackson.databind.ext.javatime.ser.LocalDateTimeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.ToStringSerializer;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.support.GenericApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Sends generated chemicals each way, and compares what arrives with what an inline
 * reaction gets. None may be refused.
 */
@Tag("slow")
class GeneratedArrivalTests {

	private static final long SEED = Long.getLong("seed", 20_260_301);

	private static final int CHEMICALS = Integer.getInteger("chemicals", 180);

	static Stream<Arguments> waysAndSettings() {
		return Stream.of(Settings.values())
			.flatMap((settings) -> Stream.of(Way.values())
				.filter((way) -> way != Way.INLINE)
				.map((way) -> Arguments.of(way, settings)));
	}

	@ParameterizedTest
	@MethodSource("waysAndSettings")
	void whatArrivesIsWhatAnInlineReactionGets(Way way, Settings settings) {
		GeneratedChemicals generator = new GeneratedChemicals(SEED + 10L * settings.ordinal() + way.ordinal());
		List<Object> chemicals = Stream.generate(generator::next).limit(CHEMICALS).toList();
		Map<Object, String> inline = carry(Way.INLINE, settings, chemicals);
		Map<Object, String> arrived = carry(way, settings, chemicals);
		assertThat(inline).hasSize(CHEMICALS);
		inline.forEach((key, expected) -> assertThat(arrived.get(key)).isEqualTo(expected));
		assertThat(arrived).hasSameSizeAs(inline);
	}

	/** A key that arrives twice fails here. */
	private static Map<Object, String> carry(Way way, Settings settings, List<Object> chemicals) {
		String url = (settings == Settings.DEFAULT && way != Way.INLINE) ? Postgres.newDatabase()
				: InMemoryH2.newDatabase();
		try (Trip trip = new Trip(way, url, GeneratedChemicals.TYPES, settings::apply)) {
			chemicals.forEach(trip::send);
			return trip.arrivals()
				.stream()
				.collect(Collectors.toMap((arrival) -> Chemical.from(arrival.value()).get("key"),
						(arrival) -> arrival.takenAs() + " gets " + GeneratedChemicals.spell(arrival.value())));
		}
	}

	enum Settings {

		DEFAULT,

		/** Settings that change names, times, numbers and what is left out. */
		PROPERTIES("property-naming-strategy=SNAKE_CASE", "default-property-inclusion=non_empty",
				"time-zone=Asia/Kathmandu", "datatype.datetime.write-dates-as-timestamps=true",
				"datatype.datetime.write-durations-as-timestamps=true",
				"datatype.datetime.write-date-timestamps-as-nanoseconds=false",
				"datatype.enum.write-enums-using-index=true", "datatype.enum.write-enum-keys-using-index=true",
				"serialization.wrap-root-value=true", "serialization.indent-output=true",
				"serialization.order-map-entries-by-keys=true", "serialization.write-single-elem-arrays-unwrapped=true",
				"deserialization.unwrap-root-value=true", "deserialization.use-long-for-ints=true",
				"deserialization.use-java-array-for-json-array=true",
				"deserialization.accept-single-value-as-array=true", "deserialization.fail-on-unknown-properties=true",
				"deserialization.fail-on-missing-creator-properties=true", "write.write-bigdecimal-as-plain=true"),

		/** Serializers that suit a web API, and lose something. */
		MODULES("use-jackson2-defaults=true", "date-format=dd.MM.yyyy", "datatype.enum.write-enums-to-lowercase=true",
				"property-naming-strategy=UPPER_CAMEL_CASE") {
			@Override
			void apply(SpringApplicationBuilder application) {
				super.apply(application);
				DateTimeFormatter minutes = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm");
				JacksonModule module = new SimpleModule("api").addSerializer(Long.class, ToStringSerializer.instance)
					.addSerializer(LocalDateTime.class, new LocalDateTimeSerializer(minutes))
					.addDeserializer(LocalDateTime.class, new LocalDateTimeDeserializer(minutes))
					.addDeserializer(String.class, new Trimming());
				application.initializers((GenericApplicationContext context) -> context.registerBean("api",
						JacksonModule.class, () -> module));
			}
		};

		private final List<String> properties;

		Settings(String... properties) {
			this.properties = List.of(properties);
		}

		void apply(SpringApplicationBuilder application) {
			application.properties(properties.stream().map("spring.jackson."::concat).toArray(String[]::new));
		}

	}

	static class Trimming extends ValueDeserializer<String> {

		@Override
		public String deserialize(JsonParser parser, DeserializationContext context) {
			return parser.getValueAsString().strip();
		}

	}

}
