package dev.organic.arrival;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import dev.organic.arrival.WholeArrivalTests.Bag;
import dev.organic.arrival.WholeArrivalTests.Shipped;
import dev.organic.arrival.WholeArrivalTests.Vault;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.Digests;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** What a durable call's row holds, and what is made of one that someone has changed. */
@ExtendWith(OutputCaptureExtension.class)
class StoredRowTests extends ApplicationSuite {

	private static final String RECORD_ONLY = "organic.outbox.concurrency=0";

	private static final String NEVER = "organic.jdbc.initialize-schema=never";

	private static final String SCRIPTS = "dev/organic/outbox/schema/";

	private static final Bag BAG = new Bag("k", Map.of("n", 5L));

	@Test
	void payloadIsPlainJsonAndTheShapeNamesNoClassToLoad() {
		start(Worker.class, RECORD_ONLY).plasma().emit(BAG);
		assertThat(column("payload")).isEqualTo("{\"key\":\"k\",\"values\":{\"n\":5}}");
		assertThat(column("shape")).isEqualTo(
				"""
						{"is":"Fields","name":"WholeArrivalTests.Bag","id":"%s","members":{"values":{"is":"Map","of":"Long"}}}"""
					.formatted(id(Bag.class)));
	}

	@Test
	void sourceOfAnEventIsInNoRowWhateverTheParameter() {
		Plasma plasma = start(Worker.class, RECORD_ONLY).plasma();
		plasma.emit(new Shipped(new Vault(), "k"));
		plasma.emit(Chemical.of("wrapped")
			.with("event", new Shipped(new Vault(), "k"))
			.with("view", Chemical.from(new Shipped(new Vault(), "k"))));
		assertThat(sql("SELECT * FROM organic_outbox").query().listOfRows()).hasSize(3)
			.asString()
			.doesNotContain("hunter2", "source");
	}

	@Test
	void sourceThatTheConstructorDeclaresAsABeanIsThatBeanEvenBehindAProxy() {
		App app = start(Publishing.class);
		Safe safe = (Safe) AopProxyUtils.getSingletonTarget(app.context().getBean("safe"));
		app.plasma().emit(new Opened(safe));
		eventually(() -> assertThat(app.noted()).singleElement().isSameAs(safe));
	}

	@Test
	void shapeCannotChooseAClassThatNoReactionDeclares() {
		start(Worker.class, RECORD_ONLY).plasma().emit(BAG);
		sql("UPDATE organic_outbox SET payload = '{\"values\":{\"n\":{}}}', shape = REPLACE(shape, '\"Long\"', ?)")
			.param("{\"is\":\"Fields\",\"name\":\"%s\",\"id\":\"%s\"}".formatted(Tripwire.class.getName(),
					id(Tripwire.class)))
			.update();
		App app = restart(Worker.class);
		eventually(() -> assertThat(app.outbox().deadLetters(0, 9)).singleElement()
			.extracting(Outbox.Entry::error)
			.asString()
			.contains("only a class that the code declares"));
		assertThat(Tripwire.MADE).hasValue(0);
	}

	@Test
	void editedPayloadIsReadAsItStandsAndAMalformedShapeIsADeadLetter() {
		Plasma plasma = start(Worker.class, RECORD_ONLY).plasma();
		Stream.of(BAG, BAG).forEach(plasma::emit);
		sql("UPDATE organic_outbox SET payload = '{\"key\":\"mended\",\"values\":{\"n\":[\"five\"]}}'").update();
		sql("UPDATE organic_outbox SET shape = '{' WHERE id = 2").update();
		App app = restart(Worker.class);
		eventually(() -> assertThat(app.noted()).containsExactly(new Bag("mended", Map.of("n", List.of("five")))));
		eventually(() -> assertThat(app.outbox().deadLetters(0, 9)).singleElement().satisfies((letter) -> {
			assertThat(letter.error()).contains("shape is malformed");
			assertThat(letter.chemical().get("key")).isEqualTo("mended");
		}));
	}

	@Test
	void rowOfFormatOneThatCouldBeEitherCaseIsADeadLetter() {
		start(Worker.class, RECORD_ONLY).plasma().emit(new WholeArrivalTests.User.Created("k"));
		sql("UPDATE organic_outbox SET shape = NULL").update();
		App app = restart(Worker.class);
		eventually(() -> assertThat(app.outbox().deadLetters(0, 9)).singleElement()
			.extracting(Outbox.Entry::error)
			.asString()
			.contains("Nothing tells which of"));
		assertThat(app.noted()).isEmpty();
	}

	@Test
	void joinOfTwoClassesWithOneSimpleNameWaitsForBoth() {
		App app = start(Joining.class);
		Stream
			.of(new RestartTests.Order.Created("1"), new RestartTests.Order.Created("1"),
					new RestartTests.User.Created("1"))
			.forEach(app.plasma()::emit);
		eventually(() -> assertThat(app.outbox().counts().pending()).isZero());
		assertThat(app.noted())
			.containsExactly(List.of(new RestartTests.Order.Created("1"), new RestartTests.User.Created("1")));
		assertThat(sql("SELECT COUNT(*) FROM organic_join").query(Long.class).single()).isZero();
	}

	@Test
	void mapAndObjectParametersTakeAnyRecord() {
		App app = start(Auditing.class);
		app.plasma().emit(new JacksonClassTests.Derived(List.of(1, 2)));
		eventually(() -> assertThat(app.noted()).hasSize(2)
			.map(Chemical::from)
			.allMatch((each) -> List.of(1, 2).equals(each.get("allAmounts"))));
		app.noted().clear();
		app.plasma().emit(BAG);
		eventually(() -> assertThat(app.noted()).containsExactlyInAnyOrder(BAG, BAG,
				Map.of("type", "Bag", "key", "k", "values", BAG.values())));
	}

	@Test
	void noticeOfAFailureIsNeverRefused() {
		App app = start(Failing.class);
		app.plasma().emit(new WholeArrivalTests.Guarded("k", "hunter2"));
		eventually(() -> assertThat(app.noted()).singleElement()
			.asString()
			.contains("out of paper")
			.doesNotContain("hunter2"));
	}

	@Test
	void shapeThatOutgrowsTheLimitIsCutOnlyIfNothingIsLost() {
		App app = start(Worker.class, "organic.jdbc.max-payload-size=60KB");
		ZonedDateTime noon = ZonedDateTime.parse("2026-03-01T12:00Z");
		Series days = new Series(List.of(),
				IntStream.range(0, 1500).mapToObj((n) -> new Sample(noon.toLocalDate().plusDays(n))).toList());
		app.plasma().emit(days);
		eventually(() -> assertThat(app.noted()).containsExactly(days));
		Series zoned = new Series(IntStream.range(0, 1500)
			.mapToObj((n) -> noon.plusDays(n).withZoneSameLocal(ZoneId.of("Europe/Sofia")))
			.toList(), List.of());
		assertThatIllegalArgumentException().isThrownBy(() -> app.plasma().emit(zoned))
			.withMessageContainingAll("too large", "'times.0'");
	}

	@ParameterizedTest
	@ValueSource(strings = { "h2", "postgresql" })
	void tablesOfFormatOneServeWithAWarningUntilTheyAreUpgraded(String dialect, CapturedOutput output) {
		url = dialect.equals("h2") ? url : Postgres.newDatabase();
		run(SCRIPTS + dialect + "/V1__organic.sql");
		String upgrade = SCRIPTS + dialect + "/current/R__organic.sql";
		assertThatException().isThrownBy(() -> start(Worker.class, NEVER, "organic.cell.strict=true"))
			.withMessageContaining(upgrade);
		App old = start(Worker.class, NEVER, RECORD_ONLY, "organic.store.persist=Rate");
		assertThat(output).containsPattern("WARN.*format version 1.*" + upgrade);
		old.plasma().emit(new Bag("before", Map.of()));
		old.plasma().store(new RestartTests.Rate("EUR", 2));
		run(upgrade);
		run(upgrade);
		old.plasma().emit(new Bag("meanwhile", Map.of()));
		App app = restart(Worker.class, NEVER, "organic.cell.strict=true", "organic.store.persist=Rate");
		app.plasma().emit(BAG);
		eventually(() -> assertThat(app.noted()).containsExactlyInAnyOrder(new Bag("before", Map.of()),
				new Bag("meanwhile", Map.of()), BAG));
		assertThat(app.plasma().getAll(RestartTests.Rate.class)).hasSize(1);
	}

	@Test
	void upgradeThatAnotherInstanceHoldsUpWaitsForTheNextStart(CapturedOutput output) throws SQLException {
		url = Postgres.newDatabase();
		run(SCRIPTS + "postgresql/V1__organic.sql");
		try (Connection other = DriverManager.getConnection(url); Statement statement = other.createStatement()) {
			other.setAutoCommit(false);
			statement.execute("DELETE FROM organic_outbox");
			App app = start(Worker.class);
			app.plasma().emit(new Bag("k", Map.of()));
			eventually(() -> assertThat(app.noted()).hasSize(1));
			assertThat(output).contains("Cannot upgrade the library's tables");
		}
		restart(Worker.class);
		assertThat(sql("SELECT MAX(version) FROM organic_schema").query(Integer.class).single()).isEqualTo(2);
	}

	@Test
	void tablesOfALaterFormatAreRefused() {
		start(Worker.class);
		sql("INSERT INTO organic_schema VALUES (3)").update();
		assertThatException().isThrownBy(() -> restart(Worker.class)).withStackTraceContaining("format version 3");
	}

	private void run(String script) {
		new ResourceDatabasePopulator(new ClassPathResource(script)).execute(new DriverManagerDataSource(url));
	}

	private String column(String name) {
		return sql("SELECT " + name + " FROM organic_outbox").query(String.class).single();
	}

	private static String id(Class<?> type) {
		return HexFormat.of().formatHex(Digests.sha256(type.getName()), 0, 8);
	}

	record Series(List<ZonedDateTime> times, List<Sample> samples) {
	}

	record Sample(@JsonFormat(pattern = "d.M.yy") LocalDate day) {
	}

	record Tripwire() {

		static final AtomicInteger MADE = new AtomicInteger();

		Tripwire {
			MADE.incrementAndGet();
		}

	}

	record Worker(Noted noted) {

		@Reaction(delivery = Delivery.DURABLE)
		void bag(Bag bag) {
			noted.add(bag);
		}

		@Reaction(delivery = Delivery.DURABLE)
		void event(WholeArrivalTests.Event event) {
			noted.add(event);
		}

		@Reaction(delivery = Delivery.DURABLE)
		void series(Series series) {
			noted.add(series);
		}

		@Reaction(delivery = Delivery.DURABLE)
		void shipped(Shipped event) {
			noted.add(event);
		}

		@Reaction(pattern = "{type: {$in: [Shipped, wrapped]}}", delivery = Delivery.DURABLE)
		void audit(Chemical event) {
			noted.add(event);
		}

	}

	record Auditing(Noted noted) {

		@Reaction(pattern = "{type: {$in: [Derived, Bag]}}", delivery = Delivery.DURABLE)
		void map(Map<String, Object> fields) {
			noted.add(fields);
		}

		@Reaction(pattern = "{type: {$in: [Derived, Bag]}}", delivery = Delivery.DURABLE)
		void object(Object chemical) {
			noted.add(chemical);
		}

		@Reaction
		void bag(Bag bag) {
			noted.add(bag);
		}

	}

	public static class Safe implements Runnable {

		public String code = "hunter2";

		@Override
		public void run() {
		}

	}

	public static class Opened extends ApplicationEvent {

		public Opened(Safe source) {
			super(source);
		}

	}

	record Publishing(Noted noted) {

		@Bean
		static Runnable safe() {
			return (Runnable) new ProxyFactory(new Safe()).getProxy();
		}

		@Reaction(delivery = Delivery.DURABLE)
		void on(Opened event) {
			noted.add(event.getSource());
		}

	}

	record Joining(Noted noted) {

		@Reaction(delivery = Delivery.DURABLE, key = "id")
		void on(RestartTests.Order.Created order, RestartTests.User.Created user) {
			noted.add(List.of(order, user));
		}

	}

	record Failing(Noted noted) {

		@Reaction(delivery = Delivery.AFTER_COMMIT)
		void print(WholeArrivalTests.Guarded guarded) {
			throw new IllegalStateException("out of paper");
		}

		@Reaction(pattern = "plasma/reactionFailed", delivery = Delivery.DURABLE)
		void page(Chemical notice) {
			noted.add(notice.get("chemical") + " " + notice.get("error.message"));
		}

	}

}
