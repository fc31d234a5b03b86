package dev.organic.arrival;

import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;

import org.springframework.core.ResolvableType;
import org.springframework.util.CollectionUtils;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;

/** Makes chemicals of many classes with awkward values, from a seed. */
final class GeneratedChemicals {

	static final List<ResolvableType> TYPES = Stream.concat(
			Trip.types(Chemical.class, Numbers.class, Times.class, Containers.class, Figure.class, Account.class,
					Loose.class, Target.class)
				.stream(),
			Stream.of(ResolvableType.forClassWithGenerics(Box.class, Point.class),
					ResolvableType.forClassWithGenerics(Box.class, Long.class)))
		.toList();

	private static final List<String> PIECES = List.of("", " ", "a", "Ü", "\0", "\n", "\"", "\\", "\\ud83c", "🌿",
			"\uD83C", "\uDF3F", "\u2028", "\uFEFF", "null", "12", "1e3", "{}", "type", "@class", "2026-03-01", "$x.y",
			" padded ");

	private final Random random;

	private int count;

	GeneratedChemicals(long seed) {
		this.random = new Random(seed);
	}

	Object next() {
		String key = "k" + count++;
		return switch (count % 9) {
			case 0 -> numbers(key);
			case 1 -> times(key);
			case 2 -> new Containers(key, maybe(() -> list(() -> maybe(this::text))),
					new LinkedHashSet<>(list(this::point)), map(this::text, () -> list(random::nextLong)),
					map(() -> pick(Colour.values()), this::offsetDateTime),
					pick(Optional.empty(), Optional.of(point()), null),
					list(() -> Optional.ofNullable(maybe(this::zonedDateTime))),
					random.nextBoolean() ? new LinkedHashSet<>(list(this::text)) : list(this::text),
					list(() -> figure("", 1)).toArray(Figure[]::new), bytes());
			case 3 -> figure(key, 3);
			case 4 -> account(key);
			case 5 -> new Loose(key, any(3), map(this::text, () -> any(2)), number(), list(() -> any(1)));
			case 6 -> random.nextBoolean() ? new Box<>(key, point(), list(this::point))
					: new Box<>(key, random.nextLong(), list(() -> (long) random.nextInt(9)));
			case 7 -> Chemical.of("loose.values", map(this::text, () -> any(3))).with("key", key);
			default -> Chemical.of("target")
				.with("key", key)
				.with("sentAt", offsetDateTime())
				.with("someFigure", figure("", 1))
				.with("anyValue", any(2))
				.with("itemCount", random.nextInt());
		};
	}

	private Numbers numbers(String key) {
		return new Numbers(key, (byte) random.nextInt(), (short) random.nextInt(), random.nextInt(),
				pick(5L, Long.MIN_VALUE, random.nextLong()), floatValue(), doubleValue(), (char) random.nextInt(),
				maybe(this::doubleValue), new BigInteger(random.nextInt(130), random), decimal());
	}

	private Times times(String key) {
		OffsetDateTime at = offsetDateTime();
		return new Times(key, at.toInstant(), at.toLocalDate(), at.toLocalTime(), at.toLocalDateTime(), at,
				at.toOffsetTime(), zonedDateTime(), Duration.ofSeconds(random.nextInt(), nanos()),
				Period.of(random.nextInt(9) - 4, random.nextInt(30), -random.nextInt(90)), Year.from(at),
				YearMonth.from(at), MonthDay.from(at), zone(), at.getOffset(), at.getDayOfWeek(), at.getMonth(),
				random.nextBoolean() ? new Date(random.nextInt() * 1001L)
						: Timestamp.from(Instant.ofEpochSecond(random.nextInt(), nanos())));
	}

	private Figure figure(String key, int depth) {
		return switch (random.nextInt((depth > 0) ? 3 : 2)) {
			case 0 -> new Round.Outline(key, doubleValue());
			case 1 -> new Square.Outline(key, doubleValue());
			default -> new Group(key, list(() -> maybe(() -> figure("", depth - 1))),
					map(this::text, () -> figure("", depth - 1)));
		};
	}

	private Account account(String key) {
		Account account = random.nextBoolean() ? new Account() : new SavingsAccount(decimal());
		account.setKey(key);
		account.setOwnerName(maybe(this::text));
		account.setColour(maybe(() -> pick(Colour.values())));
		account.setPoints(list(this::point));
		return account;
	}

	/** A value for a place that declares no class. */
	private Object any(int depth) {
		return switch (random.nextInt((depth > 0) ? 17 : 10)) {
			case 0 -> null;
			case 1 -> text();
			case 2, 3 -> number();
			case 4 -> pick(true, 'c', new UUID(random.nextLong(), 1), URI.create("urn:a"), Locale.GERMANY,
					Currency.getInstance("EUR"), bytes());
			case 5, 6 -> pick(Chemical.from(times("")).fields().values().toArray());
			case 7 -> pick(Colour.values());
			case 8 -> point();
			case 9 -> figure("", 0);
			case 10 -> list(() -> any(depth - 1));
			case 11 -> new LinkedHashSet<>(list(this::number));
			case 12 -> map(this::text, () -> any(depth - 1));
			case 13 -> map(random::nextLong, () -> any(depth - 1));
			case 14 -> Optional.ofNullable(maybe(this::number));
			case 15 -> list(this::text).toArray(String[]::new);
			default -> Chemical.of("inner", map(this::text, () -> any(depth - 1)));
		};
	}

	private Number number() {
		return this.<Number>pick((byte) 1, (short) -2, random.nextInt(), 5L, random.nextLong(), floatValue(),
				doubleValue(), BigInteger.TEN, decimal());
	}

	private float floatValue() {
		return pick(0.1f, -0.0f, 3f, Float.NaN, Float.MIN_VALUE, Float.intBitsToFloat(random.nextInt()));
	}

	private double doubleValue() {
		return pick(0.1, -0.0, 3d, Double.NaN, Double.NEGATIVE_INFINITY, Double.MAX_VALUE,
				Double.longBitsToDouble(random.nextLong()));
	}

	private BigDecimal decimal() {
		return BigDecimal.valueOf(pick(0L, 100L, random.nextLong()), random.nextInt(24) - 8);
	}

	private int nanos() {
		return pick(0, 500_000_000, random.nextInt(1_000_000_000));
	}

	private OffsetDateTime offsetDateTime() {
		return Instant.ofEpochSecond(random.nextInt() * pick(1L, 200L), nanos())
			.atOffset(ZoneOffset.ofTotalSeconds(pick(0, 7200, -34_200, 3723)));
	}

	/** One of them lies in the hour that the end of summer time repeats. */
	private ZonedDateTime zonedDateTime() {
		return pick(offsetDateTime().toInstant(), Instant.parse("2026-10-25T01:30:00Z")).atZone(zone());
	}

	private ZoneId zone() {
		return ZoneId.of(pick("Europe/Sofia", "UTC", "Z", "+05:45", "America/St_Johns"));
	}

	private Point point() {
		return new Point(random.nextInt(3), maybe(this::text));
	}

	private byte[] bytes() {
		byte[] bytes = new byte[random.nextInt(4)];
		random.nextBytes(bytes);
		return bytes;
	}

	private String text() {
		return String.join("", list(() -> PIECES.get(random.nextInt(PIECES.size()))));
	}

	private <T> T maybe(Supplier<T> value) {
		return (random.nextInt(4) > 0) ? value.get() : null;
	}

	private <T> List<T> list(Supplier<T> element) {
		return Stream.generate(element).limit(random.nextInt(4)).collect(Collectors.toCollection(ArrayList::new));
	}

	private <K, V> Map<K, V> map(Supplier<K> key, Supplier<V> value) {
		Map<K, V> map = new LinkedHashMap<>();
		list(key).forEach((each) -> map.put(each, value.get()));
		return map;
	}

	@SafeVarargs
	private <T> T pick(T... choices) {
		return choices[random.nextInt(choices.length)];
	}

	/**
	 * Spells a value with every class in it, but for those of collections. It shares no
	 * code with the library's own comparison.
	 */
	static String spell(Object value) {
		if (value instanceof Chemical chemical) {
			return "Chemical " + chemical.type() + spell(chemical.fields());
		}
		if (value instanceof Optional<?> optional) {
			return "Optional " + spell(optional.orElse(null));
		}
		if (value instanceof Map<?, ?> map) {
			return map.entrySet()
				.stream()
				.map((entry) -> spell(entry.getKey()) + "=" + spell(entry.getValue()))
				.sorted()
				.collect(Collectors.joining(", ", "{", "}"));
		}
		if (value instanceof Collection<?> elements) {
			return ((value instanceof Set<?>) ? "Set" : "List")
					+ elements.stream().map(GeneratedChemicals::spell).toList();
		}
		if (value == null) {
			return "null";
		}
		Class<?> type = value.getClass();
		if (type.isArray()) {
			return type.getSimpleName() + spell(CollectionUtils.arrayToList(value));
		}
		if (type.isEnum() || type.getClassLoader() != GeneratedChemicals.class.getClassLoader()) {
			return type.getName() + "(" + ((value instanceof Date date) ? date.toInstant()
					: (value instanceof Enum<?> constant) ? constant.name() : value) + ")";
		}
		Map<String, Object> fields = new HashMap<>();
		ReflectionUtils.doWithFields(type, (field) -> {
			ReflectionUtils.makeAccessible(field);
			fields.put(field.getName(), field.get(value));
		}, (field) -> !Modifier.isStatic(field.getModifiers()) && !Modifier.isTransient(field.getModifiers())
				&& field.getDeclaringClass().getClassLoader() != null);
		return type.getName() + spell(fields);
	}

	record Numbers(String key, byte aByte, short aShort, int anInt, long aLong, float aFloat, double aDouble,
			char aChar, Double boxed, BigInteger bigInteger, BigDecimal bigDecimal) {
	}

	record Times(String key, Instant instant, LocalDate localDate, LocalTime localTime, LocalDateTime localDateTime,
			OffsetDateTime offsetDateTime, OffsetTime offsetTime, ZonedDateTime zonedDateTime, Duration duration,
			Period period, Year year, YearMonth yearMonth, MonthDay monthDay, ZoneId zoneId, ZoneOffset zoneOffset,
			DayOfWeek dayOfWeek, Month month, Date date) {
	}

	@JsonInclude(JsonInclude.Include.NON_EMPTY)
	record Containers(String key, List<String> someTexts, Set<Point> points, Map<String, List<Long>> byText,
			Map<Colour, OffsetDateTime> byColour, Optional<Point> maybePoint, List<Optional<ZonedDateTime>> maybeTimes,
			Collection<String> eitherKind, Figure[] figures, byte[] bytes) {
	}

	record Loose(String key, Object anyValue, Map<String, Object> values, Number number, List<?> elements) {
	}

	@ChemicalType("target")
	record Target(String key, OffsetDateTime sentAt, Figure someFigure, Object anyValue, long itemCount) {
	}

	record Box<T>(String key, T content, List<T> spares) {
	}

	record Point(int position, @JsonProperty("label_text") String labelText) {
	}

	enum Colour {

		RED, DARK_RED {
			@Override
			public String toString() {
				return "dark red";
			}
		},
		BLUE

	}

	sealed interface Figure {

	}

	interface Round {

		record Outline(String key, double size) implements Figure {
		}

	}

	interface Square {

		record Outline(String key, double size) implements Figure {
		}

	}

	record Group(String key, List<Figure> members, Map<String, Figure> named) implements Figure {
	}

	public static sealed class Account {

		private String key;

		private String ownerName = "nobody";

		private Colour colour = Colour.BLUE;

		private List<Point> points;

		public String getKey() {
			return key;
		}

		public void setKey(String key) {
			this.key = key;
		}

		public String getOwnerName() {
			return ownerName;
		}

		public void setOwnerName(String ownerName) {
			this.ownerName = ownerName;
		}

		public Colour getColour() {
			return colour;
		}

		public void setColour(Colour colour) {
			this.colour = colour;
		}

		public List<Point> getPoints() {
			return points;
		}

		public void setPoints(List<Point> points) {
			this.points = points;
		}

	}

	public static final class SavingsAccount extends Account {

		private final BigDecimal interestRate;

		public SavingsAccount(@JsonProperty("interestRate") BigDecimal interestRate) {
			this.interestRate = interestRate;
		}

		public BigDecimal getInterestRate() {
			return interestRate;
		}

	}

}
