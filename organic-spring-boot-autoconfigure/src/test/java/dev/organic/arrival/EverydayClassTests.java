package dev.organic.arrival;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.context.ApplicationEvent;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.util.unit.DataSize;

import dev.organic.chemical.Chemical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** The line between what only looks like a loss, and a loss that {@code equals} hides. */
@ParameterizedClass
@EnumSource(names = { "DURABLE", "STORE" })
class EverydayClassTests {

	private static Trip trip;

	@Parameter
	Way way;

	@BeforeParameterizedClassInvocation
	static void start(Way way) {
		trip = Trip.of(way, Trip.types(Chemical.class, Invoice.class, Failed.class, Money.class, Wallet.class,
				Tagged.class, Lines.class, Ranked.class, Debt.class, Tree.class, Filter.class, Aging.class));
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		trip.close();
	}

	@SuppressWarnings("unchecked")
	private static <T> T carry(T chemical) {
		List<Object> arrived = trip.carry(chemical);
		assertThat(arrived).hasSize(1).hasOnlyElementsOfType(chemical.getClass());
		return (T) arrived.get(0);
	}

	private static void assertRefused(Object chemical, String... words) {
		assertThatIllegalArgumentException().isThrownBy(() -> trip.send(chemical)).withMessageContainingAll(words);
	}

	@Test
	void gettersWithAFallbackOrACacheLoseNothing() {
		assertThat(carry(new Invoice())).extracting(Invoice::getCurrency, Invoice::getTotal).containsExactly("EUR", 7);
		Failed failed = new Failed(ProblemDetail.forStatusAndDetail(HttpStatus.NOT_FOUND, "no"));
		assertThat(carry(failed)).isEqualTo(failed);
		assertThat(carry(new Aging("source")).getAge()).isPositive();
	}

	@Test
	void getterThatMasksItsFieldIsRefused() {
		Invoice invoice = new Invoice();
		invoice.setCard("4111");
		assertRefused(invoice, "'card'");
	}

	@Test
	void abstractTypeThatNamesItsOwnClassOrBuilderArrivesAsThat() {
		assertThat(carry(new PlainMoney(5))).isEqualTo(new PlainMoney(5));
		Wallet wallet = new Wallet(new PlainMoney(5), new Coin.Builder().withCents(2).build());
		assertThat(carry(wallet)).isEqualTo(wallet);
	}

	@Test
	void finalFieldsThatTheConstructorWorksOutStayAsItLeftThem() {
		Tagged sent = new Tagged("Red");
		sent.getNotes().add("added later");
		Tagged arrived = carry(sent);
		assertThat(arrived.getTags().contains("red")).isTrue();
		assertThat(arrived.getCounts()).isEqualTo(sent.getCounts());
		assertThat(arrived.getNotes()).containsExactly("added later");
	}

	@Test
	void largeSetOfObjectsWithoutEqualsArrives() {
		assertThat(carry(new Lines(IntStream.range(0, 2500).mapToObj(Line::new).collect(Collectors.toSet()))).lines())
			.hasSize(2500);
	}

	@Test
	void nodeKeepsTheWidthsOfItsNumbers() {
		ObjectNode node = ((ObjectNode) JsonMapper.shared().readTree("{\"a\": [1.5, 2, null]}")).put("long", 5L)
			.put("float", 0.1f)
			.put("short", (short) 1)
			.put("decimal", new BigDecimal("1.50"))
			.put("big", BigInteger.ONE);
		Tree tree = new Tree(node, node, Map.of("node", node), null);
		assertThat(carry(tree)).isEqualTo(tree);
	}

	@Test
	void whatEqualsDoesNotSeeIsStillRefused() {
		assertRefused(new Ranked(new TreeSet<>(Set.of(1, 9)).descendingSet()), "'scores'", "comparator");
		assertRefused(new Debt().owe(1999), "'cents'");
		assertRefused(new Filter(Pattern.compile("a", Pattern.CASE_INSENSITIVE)), "'pattern'");
	}

	@Test
	void valueWhoseJsonIsHollowIsRefusedInAChemical() {
		HttpHeaders headers = new HttpHeaders();
		headers.add("X-Trace", "1");
		Stream.of(DataSize.ofBytes(5), BitSet.valueOf(new long[] { 5 }), headers)
			.forEach((value) -> assertRefused(Chemical.of("loose.hollow").with("value", value), "'value"));
	}

	public static class Invoice {

		private String currency;

		private String card;

		private Integer cachedTotal;

		public String getCurrency() {
			return (currency != null) ? currency : "EUR";
		}

		public void setCurrency(String currency) {
			this.currency = currency;
		}

		public String getCard() {
			return (card != null) ? "****" : null;
		}

		public void setCard(String card) {
			this.card = card;
		}

		public int getTotal() {
			cachedTotal = (cachedTotal != null) ? cachedTotal : 7;
			return cachedTotal;
		}

	}

	record Failed(ProblemDetail problem) {
	}

	public static class Aging extends ApplicationEvent {

		public Aging(Object source) {
			super(source);
		}

		public long getAge() {
			return Math.abs(System.nanoTime());
		}

	}

	@JsonDeserialize(as = PlainMoney.class)
	interface Money {

	}

	record PlainMoney(long cents) implements Money {
	}

	@JsonDeserialize(builder = Coin.Builder.class)
	interface Coin {

		class Builder {

			private long cents;

			public Builder withCents(long cents) {
				this.cents = cents;
				return this;
			}

			public Coin build() {
				return new BuiltCoin(cents);
			}

		}

	}

	private record BuiltCoin(long cents) implements Coin {
	}

	record Wallet(Money money, Coin coin) {
	}

	public static class Tagged {

		private final Set<String> tags = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

		private final Map<PlainMoney, Integer> counts = Map.of(new PlainMoney(1), 1);

		private final List<String> notes = new ArrayList<>();

		private final String tag;

		public Tagged(@JsonProperty("tag") String tag) {
			this.tag = tag;
			tags.add(tag);
		}

		public String getTag() {
			return tag;
		}

		public Set<String> getTags() {
			return tags;
		}

		public Map<PlainMoney, Integer> getCounts() {
			return counts;
		}

		public List<String> getNotes() {
			return notes;
		}

	}

	public static class Line {

		public final int number;

		public Line(@JsonProperty("number") int number) {
			this.number = number;
		}

	}

	record Lines(Set<Line> lines) {

		Lines {
			lines = Set.copyOf(lines);
		}

	}

	record Tree(JsonNode any, ObjectNode object, Map<String, Object> values, JsonNode none) {
	}

	record Ranked(SortedSet<Integer> scores) {
	}

	record Filter(Pattern pattern) {
	}

	public static class Debt {

		public long id;

		private long cents;

		Debt owe(long more) {
			cents += more;
			return this;
		}

		String owed() {
			return cents + " cents";
		}

		@Override
		public boolean equals(Object other) {
			return other instanceof Debt that && id == that.id;
		}

		@Override
		public int hashCode() {
			return Long.hashCode(id);
		}

	}

}
