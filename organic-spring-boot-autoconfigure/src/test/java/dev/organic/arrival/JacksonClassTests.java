package dev.organic.arrival;

import java.io.Serializable;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonBackReference;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonManagedReference;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonNaming;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.ser.std.ToStringSerializer;
import tools.jackson.databind.util.StdConverter;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.Chemical;

import static org.assertj.core.api.Assertions.assertThat;

/** Classes in the many styles that Jackson knows arrive whole, and none is refused. */
@ParameterizedClass
@EnumSource(names = { "DURABLE", "STORE" })
class JacksonClassTests {

	private static final OffsetDateTime AT = OffsetDateTime.parse("2026-03-01T00:30Z");

	@Parameter
	Way way;

	static List<Object> chemicals() {
		Extras extras = new Extras();
		extras.put("colour", "green");
		Cached cached = new Cached("k");
		cached.getLabel();
		cached.hashCode();
		cached.scratch = "left behind";
		return List.of(new Built.Builder().withKey("k").withAt(AT).build(), new Flat("k", new Place("Varna", 9000)),
				extras,
				new Ids(new OrderId("A7"), new Code(7), List.of(new OrderId("A8")), Map.of(new OrderId("A9"), 1)),
				new Zoo(new Cat("Tom"), List.of(new Dog(3), new Cat("Kit")), new Fish(2), new Cat("Any")),
				new Cat("top"), new Fish(1),
				new Formatted(LocalDate.of(2026, 3, 1), 7L, Level.HIGH, new Place("Ruse", 7000), "secret",
						new Place("Sofia", 1000)),
				cached, new Derived(List.of(1, 2)), new Swapped("a", "b"), new Empty(),
				new Collected(new TreeMap<>(Map.of("a", 1)), new TreeSet<>(Set.of("b", "a")),
						new ArrayDeque<>(List.of(2, 1)), EnumSet.of(Level.LOW), new EnumMap<>(Map.of(Level.HIGH, "h")),
						new int[][] { { 1 }, {} }, List.of("x"), Map.of(UUID.randomUUID(), 1)),
				new Platform(URI.create("urn:a"), Locale.GERMANY, Path.of("/tmp/a"), new AtomicLong(3),
						new StringBuilder("s"), OptionalLong.of(4), OptionalInt.empty(), TimeUnit.DAYS,
						StandardCharsets.UTF_8, Pattern.compile("a+"), "chars", "serial",
						new AtomicReference<>("held")),
				new Document(JsonMapper.shared().readTree("{\"a\": [1, \"b\", null]}"),
						Chemical.of("inner").with("n", 1)),
				new Aliased("k"), new Priced(3), new Factored(Rule.of("x")));
	}

	@Test
	void noneIsRefusedOrChanged() {
		List<Object> chemicals = chemicals();
		List<ResolvableType> types = chemicals.stream()
			.map((each) -> ResolvableType.forClass(each.getClass()))
			.toList();
		try (Trip trip = Trip.of(way, types, "organic.cell.strict=true")) {
			assertThat(chemicals).allSatisfy(trip::send);
			assertThat(trip.arrivals()).map((arrival) -> spell(arrival.value()))
				.containsExactlyInAnyOrderElementsOf(chemicals.stream().map(JacksonClassTests::spell).toList());
		}
	}

	private static String spell(Object value) {
		if (value instanceof Cached cached) {
			return cached.getLabel() + cached.hashCode();
		}
		return (value instanceof Document) ? value.toString() : GeneratedChemicals.spell(value);
	}

	@Test
	void objectsThatReferToEachOtherStillDo() {
		Parent parent = new Parent();
		parent.children.add(new Child());
		parent.children.get(0).parent = parent;
		Node node = new Node();
		node.next = new Node();
		node.next.next = node;
		try (Trip trip = Trip.of(way, Trip.types(Parent.class, Node.class), "organic.cell.strict=true")) {
			Parent whole = (Parent) trip.carry(parent).get(0);
			assertThat(whole.children).singleElement().extracting("parent").isSameAs(whole);
			Node ring = (Node) trip.carry(node).get(0);
			assertThat(ring.next).isNotSameAs(ring).extracting("next").isSameAs(ring);
		}
	}

	@JsonDeserialize(builder = Built.Builder.class)
	public static final class Built {

		private final String key;

		private final OffsetDateTime at;

		private Built(Builder builder) {
			this.key = builder.key;
			this.at = builder.at;
		}

		public String getKey() {
			return key;
		}

		public OffsetDateTime getAt() {
			return at;
		}

		public static class Builder {

			private String key;

			private OffsetDateTime at;

			public Builder withKey(String key) {
				this.key = key;
				return this;
			}

			public Builder withAt(OffsetDateTime at) {
				this.at = at;
				return this;
			}

			public Built build() {
				return new Built(this);
			}

		}

	}

	record Place(String cityName, long code) {
	}

	record Flat(String key, @JsonUnwrapped(prefix = "in_") Place place) {
	}

	public static class Extras {

		private final Map<String, Object> others = new LinkedHashMap<>();

		@JsonAnyGetter
		public Map<String, Object> getOthers() {
			return others;
		}

		@JsonAnySetter
		public void put(String name, Object value) {
			others.put(name, value);
		}

	}

	record OrderId(@JsonValue String value) {

		@JsonCreator(mode = JsonCreator.Mode.DELEGATING)
		OrderId {
		}

	}

	public static final class Code {

		private final long number;

		@JsonCreator
		public Code(long number) {
			this.number = number;
		}

		@JsonValue
		public long number() {
			return number;
		}

	}

	record Ids(OrderId order, Code code, List<OrderId> others, Map<OrderId, Integer> counts) {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
	@JsonSubTypes({ @JsonSubTypes.Type(value = Cat.class, name = "cat"),
			@JsonSubTypes.Type(value = Dog.class, name = "dog") })
	interface Animal {

	}

	record Cat(String name) implements Animal {
	}

	record Dog(long age) implements Animal {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
	sealed interface Swimmer {

	}

	record Fish(long fins) implements Swimmer {
	}

	record Zoo(Animal first, List<Animal> others, Swimmer swimmer, @JsonTypeInfo(use = JsonTypeInfo.Id.NAME,
			include = JsonTypeInfo.As.WRAPPER_ARRAY) @JsonSubTypes(@JsonSubTypes.Type(Cat.class)) Object any) {
	}

	enum Level {

		LOW, HIGH;

		@JsonValue
		int code() {
			return ordinal() + 10;
		}

	}

	record Formatted(@JsonFormat(pattern = "dd.MM.yyyy") LocalDate day,
			@JsonSerialize(using = ToStringSerializer.class) Long id, Level level,
			@JsonFormat(shape = JsonFormat.Shape.ARRAY) Place packed,
			@JsonSerialize(converter = Reversing.class) @JsonDeserialize(converter = Reversing.class) String hidden,
			@JsonSerialize(using = PlaceWriter.class) @JsonDeserialize(using = PlaceReader.class) Place spelled) {
	}

	static class Reversing extends StdConverter<String, String> {

		@Override
		public String convert(String text) {
			return new StringBuilder(text).reverse().toString();
		}

	}

	static class PlaceWriter extends ValueSerializer<Place> {

		@Override
		public void serialize(Place place, JsonGenerator out, SerializationContext context) {
			out.writeString(place.code() + " " + place.cityName());
		}

	}

	static class PlaceReader extends ValueDeserializer<Place> {

		@Override
		public Place deserialize(JsonParser parser, DeserializationContext context) {
			String[] words = parser.getString().split(" ");
			return new Place(words[1], Long.parseLong(words[0]));
		}

	}

	public static class Cached {

		private final Object lock = new Object();

		private final String key;

		private String label;

		private int hash;

		transient String scratch;

		public Cached(String key) {
			this.key = key;
		}

		public String getKey() {
			return key;
		}

		@JsonIgnore
		public String getLabel() {
			synchronized (lock) {
				label = (label != null) ? label : "#" + key;
				return label;
			}
		}

		@Override
		public boolean equals(Object other) {
			return other instanceof Cached that && key.equals(that.key);
		}

		@Override
		public int hashCode() {
			hash = (hash != 0) ? hash : key.hashCode();
			return hash;
		}

	}

	@JsonNaming(PropertyNamingStrategies.KebabCaseStrategy.class)
	record Derived(List<Integer> allAmounts) {

		public int getTotal() {
			return allAmounts.stream().mapToInt(Integer::intValue).sum();
		}

		public Instant getNow() {
			return Instant.now();
		}

	}

	record Swapped(@JsonProperty("right") String left, @JsonProperty("middle") String centre) {
	}

	record Aliased(@JsonAlias("id") String key) {
	}

	record Empty() {
	}

	public static class Priced {

		private final int cents;

		private final Amount amount;

		public Priced(@JsonProperty("cents") int cents) {
			this.cents = cents;
			this.amount = new Amount(cents / 100, cents % 100, "EUR");
		}

		public int getCents() {
			return cents;
		}

		public Amount getAmount() {
			return amount;
		}

	}

	/** Jackson cannot make it, and need not. */
	public static final class Amount {

		private final String text;

		private Amount(int whole, int part, String currency) {
			this.text = whole + "." + part + " " + currency;
		}

		public String getText() {
			return text;
		}

	}

	record Collected(TreeMap<String, Integer> sortedMap, SortedSet<String> sortedSet, Deque<Integer> deque,
			EnumSet<Level> levels, EnumMap<Level, String> byLevel, int[][] grid, Iterable<String> iterable,
			Map<UUID, Integer> byId) {
	}

	record Platform(URI uri, Locale locale, Path path, AtomicLong counter, StringBuilder builder, OptionalLong some,
			OptionalInt none, TimeUnit unit, Charset charset, Pattern pattern, CharSequence chars, Serializable serial,
			AtomicReference<String> reference) {
	}

	record Document(JsonNode tree, Chemical chemical) {
	}

	interface Rule {

		@JsonCreator
		static Rule of(@JsonProperty("text") String text) {
			return new TextRule(text);
		}

	}

	private record TextRule(String text) implements Rule {
	}

	record Factored(Rule rule) {
	}

	public static class Parent {

		@JsonManagedReference
		public List<Child> children = new ArrayList<>();

	}

	public static class Child {

		public String name = "child";

		@JsonBackReference
		public Parent parent;

	}

	@JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
	public static class Node {

		public Node next;

	}

}
