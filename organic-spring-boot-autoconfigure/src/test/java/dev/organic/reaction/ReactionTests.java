package dev.organic.reaction;

import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import com.fasterxml.jackson.annotation.JsonAlias;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.SingletonTargetSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.plasma.Feedback;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.ReactionException;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

class ReactionTests {

	static final List<Object> SEEN = new CopyOnWriteArrayList<>();

	@BeforeEach
	void forget() {
		SEEN.clear();
	}

	private static void run(ApplicationContextRunner runner, Consumer<Plasma> test) {
		runner.run((context) -> test.accept(context.getBean(Plasma.class)));
	}

	@Test
	void patternRoutesByContentAndTheReturnValueAnswers() {
		run(Cells.runner(Customs.class), (plasma) -> {
			assertThat(plasma.emit(new OrderPlaced("A7", "eu", new BigDecimal("200")))).containsExactly("duty A7");
			assertThat(plasma.emit(new OrderPlaced("A8", "eu", new BigDecimal("150")))).isEmpty();
		});
	}

	@Test
	void schemalessChemicalIsConvertedOrNamesTheFieldThatDoesNotFit() {
		run(Cells.runner(Customs.class, Parameters.class), (plasma) -> {
			Chemical order = Chemical.of("order.placed",
					Map.of("orderId", "A7", "region", "eu", "total", 200, "extra", 1));
			assertThat(plasma.store(order)).containsExactly("duty A7", "class A7", "eu A7", "map order.placed A7",
					"feedback A7");
			assertThat(plasma.get(OrderPlaced.class)).hasValue(new OrderPlaced("A7", "eu", new BigDecimal("200")));
			assertThatIllegalArgumentException().isThrownBy(() -> plasma.emit(order.with("total", "lots")))
				.withMessageContaining("at the field 'total'");
			assertThat(plasma.emit(Chemical.of("invoice").with("region", "eu"))).as("another type with that field")
				.isEmpty();
		});
	}

	@Test
	void patternOfNegationsTakesNoChemicalThatSharesNoFieldWithItsClass() {
		run(Cells.runner(Negations.class), (plasma) -> {
			assertThat(plasma.emit(Chemical.of("tick").with("at", 1))).isEmpty();
			assertThat(plasma.emit("other")).isEmpty();
			assertThat(plasma.emit(new Crate(List.of("a"), 1))).containsExactly("ne 1", "not 1");
			assertThat(plasma.emit(Chemical.of("any").with("pieces", 2))).containsExactly("ne 2", "not 2");
		});
	}

	@Test
	void patternOfNegationsTakesWhatASetterTakesAndAllThatAClassOfOptionalsDoes() {
		run(Cells.runner(Notes.class), (plasma) -> {
			assertThat(plasma.emit(Chemical.of("any").with("words", "hi"))).containsExactly("no coupon", "note hi");
			assertThat(plasma.emit(Chemical.of("any").with("at", 1))).containsExactly("no coupon");
		});
	}

	@Test
	void joinsComeFromPatternsOrFromParameters() {
		run(Cells.runner(Joins.class), (plasma) -> {
			assertThat(plasma.emit(new Paid(1))).isEmpty();
			assertThat(plasma.emit(new OrderPlaced("A7", "eu", BigDecimal.ONE))).containsExactly("A7 1", "first 2");
			assertThat(plasma.emit(new Paid(2))).containsExactly("A7 2");
		});
	}

	@Test
	void placeholderStaysOneValue() {
		run(Cells.runner(Placeholders.class).withPropertyValues("region=eu, total: {$gt: 0}}'", "limit=10"),
				(plasma) -> {
					assertThat(plasma.emit(new OrderPlaced("A", "eu, total: {$gt: 0}}'", new BigDecimal(11))))
						.containsExactly("hit");
					assertThat(plasma.emit(new OrderPlaced("A", "eu", new BigDecimal(11)))).isEmpty();
				});
	}

	@Test
	void orderIsAnnotationThenDnaThenBeanThenMethod() {
		run(Cells.runner()
			.withBean("b", Steps.class, "b")
			.withBean("a", Steps.class, "a")
			.withBean("y", Steps.class, "y")
			.withBean("z", Steps.class, "z")
			.withPropertyValues("organic.dna.membrane.Z={}", "organic.dna.plasma.Y={}"),
				(plasma) -> assertThat(plasma.emit("step")).containsExactly("z!", "y!", "a!", "b!", "z1", "z2", "y1",
						"y2", "a1", "a2", "b1", "b2"));
	}

	@Test
	void orderOnABeanMethodCounts() {
		run(Cells.runner(OrderedBeans.class),
				(plasma) -> assertThat(plasma.emit("step")).endsWith("z1", "z2", "a1", "a2"));
	}

	@Test
	void recordThatSharesNoFieldWithTheParameterIsNotConvertedToNulls() {
		run(Cells.runner(Mismatched.class),
				(plasma) -> assertThatIllegalArgumentException()
					.isThrownBy(() -> plasma.emit(new OrderPlaced("A", "eu", null)))
					.withMessageContaining("shares no field"));
	}

	@Test
	void overriddenInheritedGenericAndMetaAnnotatedMethodsSubscribeOnce() {
		run(Cells.runner(Child.class), (plasma) -> {
			assertThat(plasma.emit(new Paid(1))).containsExactly("generic", "generic inherited");
			assertThat(plasma.emit("family")).containsExactly("inherited", "meta", "overridden");
		});
	}

	@Test
	void earlyChemicalsAreDeliveredOnceAndInOrder() {
		run(Cells.runner(Early.class, Listener.class), (plasma) -> {
			assertThat(SEEN).containsExactly(List.of(), true, "early.first", "early.stored", "early.last");
			assertThat(Early.refusal).hasMessageContaining("not wired").hasMessageContaining("cell/born");
		});
	}

	@Test
	void usersOwnPlasmaIsWiredAndHeldToo() {
		Plasma own = Plasma.create();
		run(Cells.runner(Early.class, Listener.class).withBean(Plasma.class, () -> own),
				(plasma) -> assertThat(plasma).isSameAs(own));
		assertThat(SEEN).contains("early.first", "early.stored");
	}

	@Test
	void decoratedPlasmaIsWiredThroughItsPublicCalls() {
		ProxyFactory decorator = new ProxyFactory(Plasma.class, new SingletonTargetSource(Plasma.create()));
		run(Cells.runner(Joins.class).withBean(Plasma.class, () -> (Plasma) decorator.getProxy()), (plasma) -> {
			plasma.emit(new Paid(1));
			assertThat(plasma.emit(new OrderPlaced("A7", "eu", BigDecimal.ONE))).containsExactly("A7 1", "first 2");
		});
	}

	@Test
	void checkedExceptionIsWrappedAndNamesTheReaction() {
		run(Cells.runner().withBean("files", Failing.class),
				(plasma) -> assertThatExceptionOfType(ReactionException.class).isThrownBy(() -> plasma.emit("read"))
					.withMessageContaining("files#read")
					.withCauseInstanceOf(IOException.class));
	}

	@ChemicalType("order.placed")
	record OrderPlaced(String orderId, String region, BigDecimal total) {
	}

	record Paid(int n) {
	}

	static class Customs {

		@Reaction(pattern = "{type: order.placed, region: eu, total: {$gt: 150}}")
		String assess(OrderPlaced order) {
			return "duty " + order.orderId();
		}

	}

	static class Parameters {

		@Reaction
		private String a(OrderPlaced order) {
			return "class " + order.orderId();
		}

		@Reaction("{region: eu}")
		String b(OrderPlaced order) {
			return "eu " + order.orderId();
		}

		@Reaction("order.*")
		String c(Map<String, Object> order) {
			return "map " + order.get("type") + " " + order.get("orderId");
		}

		@Reaction("order.placed")
		void d(Feedback feedback, Chemical order) {
			feedback.reply("feedback " + order.get("orderId"));
		}

	}

	static class Joins {

		@Reaction
		String each(OrderPlaced order, Paid paid) {
			return order.orderId() + " " + paid.n();
		}

		@Reaction(pattern = { "order.placed", "Paid" }, once = true)
		String first(List<Chemical> parts) {
			return "first " + parts.size();
		}

	}

	static class Placeholders {

		@Reaction("{type: ${kind:order.placed}, region: ${region}, total: {$gt: ${limit}}}")
		String hit() {
			return "hit";
		}

	}

	@Organelle
	record Steps(String name) {

		@Reaction("step")
		String two() {
			return name + 2;
		}

		@Reaction("step")
		String one() {
			return name + 1;
		}

		@Reaction("step")
		@Order(0)
		String urgent() {
			return name + "!";
		}

	}

	@Retention(RetentionPolicy.RUNTIME)
	@Reaction("family")
	@interface OnFamily {

	}

	abstract static class Parent<T> {

		@Reaction
		abstract Object generic(T chemical);

		@Reaction
		String genericInherited(T chemical) {
			return "generic inherited";
		}

		@Reaction("family")
		String inherited() {
			return "inherited";
		}

		@Reaction("family")
		String overridden() {
			return "parent";
		}

	}

	static class Child extends Parent<Paid> {

		@Override
		String generic(Paid chemical) {
			return "generic";
		}

		@Override
		@Reaction("family")
		String overridden() {
			return "overridden";
		}

		@OnFamily
		String meta() {
			return "meta";
		}

	}

	static class Early {

		static Throwable refusal;

		Early(Plasma plasma) {
			SEEN.add(plasma.emit("early.first"));
			plasma.store("early.stored");
			SEEN.add(plasma.has("early.stored"));
			plasma.emit("early.last");
			refusal = catchThrowable(() -> plasma.emitOnce("early.question"));
		}

	}

	static class Listener {

		@Reaction("early.*")
		String hear(Chemical chemical) {
			SEEN.add(chemical.type());
			return "answer";
		}

	}

	static class Failing {

		@Reaction("read")
		void read() throws IOException {
			throw new IOException("disk");
		}

	}

	static class OrderedBeans {

		@Bean
		@Order(2)
		Steps a() {
			return new Steps("a");
		}

		@Bean
		@Order(1)
		Steps z() {
			return new Steps("z");
		}

	}

	static class Mismatched {

		@Reaction("order.placed")
		void on(Paid paid) {
		}

	}

	record Crate(List<String> tags, @JsonAlias("pieces") int count) {
	}

	record Basket(Optional<String> coupon) {
	}

	static class Note {

		public String text;

		public void setWords(String words) {
			text = words;
		}

	}

	static class Notes {

		@Reaction("{coupon: {$exists: false}}")
		String basket(Basket basket) {
			return "no coupon";
		}

		@Reaction("{region: {$ne: eu}}")
		String note(Note note) {
			return "note " + note.text;
		}

	}

	static class Negations {

		@Reaction("{tags: {$not: {$contains: x}}}")
		String not(Crate crate) {
			return "not " + crate.count();
		}

		@Reaction("{count: {$ne: 0}}")
		String ne(Crate crate) {
			return "ne " + crate.count();
		}

	}

}
