package dev.organic.arrival;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jetbrains.kotlin.cli.common.ExitCode;
import org.jetbrains.kotlin.cli.jvm.K2JVMCompiler;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.ResolvableType;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;
import dev.organic.testing.InMemoryH2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** Classes from the real Kotlin compiler, with Jackson's module for them and without. */
@Tag("slow")
class KotlinArrivalTests {

	private static final String SOURCE = """
			package shop

			import java.time.OffsetDateTime

			sealed interface Means
			data class Card(val digits: String) : Means
			object Cash : Means

			@JvmInline
			value class OrderId(val value: String)

			data class Paid(val key: String, val means: List<Means>, val at: OffsetDateTime, val extras: Map<String, Any?>,
					val note: String? = "none", val isGift: Boolean = false) {
				val label by lazy { "#$key" }
			}

			data class Shipped(val key: String, val id: OrderId, val boxes: UInt)

			data class Plain(val key: String, val means: Means)

			data class Flagged(val key: String, val isGift: Boolean)

			fun withModule() = listOf(Paid("k", listOf(Card("1"), Cash), OffsetDateTime.parse("2026-03-01T00:30+02:00"),
					mapOf("n" to 5L, "none" to emptyList<Int>()), null, true), Shipped("k", OrderId("A7"), 3u), Cash)

			fun withoutModule() = listOf(Plain("k", Cash), Flagged("k", true))
			""";

	private static URLClassLoader classes;

	@BeforeAll
	static void compile(@TempDir Path folder) throws Exception {
		Cells.write(folder, "Shop.kt", SOURCE);
		String library = Path.of(kotlin.Unit.class.getProtectionDomain().getCodeSource().getLocation().toURI())
			.toString();
		assertThat(new K2JVMCompiler().exec(System.err, folder.resolve("Shop.kt").toString(), "-d", folder.toString(),
				"-no-stdlib", "-no-reflect", "-classpath", library, "-jvm-target", "17", "-java-parameters"))
			.isEqualTo(ExitCode.OK);
		classes = new URLClassLoader(new URL[] { folder.toUri().toURL() }, KotlinArrivalTests.class.getClassLoader());
	}

	@AfterAll
	static void close() throws IOException {
		classes.close();
	}

	private static List<?> chemicals(String function) throws ReflectiveOperationException {
		return (List<?>) classes.loadClass("shop.ShopKt").getMethod(function).invoke(null);
	}

	private static List<ResolvableType> typesOf(List<?> chemicals) {
		return chemicals.stream().map((each) -> ResolvableType.forClass(each.getClass())).toList();
	}

	@ParameterizedTest
	@EnumSource(names = { "DURABLE", "STORE", "WIRE" })
	void dataClassesValueClassesAndObjectsArriveEqual(Way way) throws ReflectiveOperationException {
		List<?> chemicals = chemicals("withModule");
		try (Trip trip = Trip.of(way, typesOf(chemicals), "organic.cell.strict=true")) {
			chemicals.forEach((chemical) -> assertThat(trip.carry(chemical)).containsExactly(chemical));
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "LOWER_CAMEL_CASE", "SNAKE_CASE" })
	void patternKnowsKotlinsNamesAfterARestart(String naming) throws ReflectiveOperationException {
		String url = InMemoryH2.newDatabase();
		for (List<?> stored : List.of(chemicals("withModule"), List.of())) {
			try (ConfigurableApplicationContext context = Trip.application(url)
				.properties("organic.store.persist=Paid,Shipped", "spring.jackson.property-naming-strategy=" + naming)
				.run()) {
				Plasma plasma = context.getBean(Plasma.class);
				stored.forEach(plasma::store);
				assertThat(Stream.of("{isGift: true}", "{gift: true}", "{id: A7}", "{type: Shipped, boxes: 3}"))
					.allSatisfy((pattern) -> assertThat(plasma.getAll(pattern)).as(pattern).hasSize(1));
				assertThat(plasma.getAll("{isGift: false}")).isEmpty();
				// Among many fields, the index goes by the names that the chemical has.
				List<Chemical> heard = new ArrayList<>();
				IntStream.range(0, 200).forEach((i) -> plasma.on("{type: Shipped, other" + i + ": 1}", heard::add));
				plasma.on("{type: Shipped, id: A7}", heard::add);
				plasma.emit(heard.get(0));
				assertThat(heard).hasSize(2);
			}
		}
	}

	@Test
	void withoutTheModuleAClassArrivesEqualOrTheErrorNamesIt() throws ReflectiveOperationException {
		List<?> chemicals = chemicals("withoutModule");
		try (Trip trip = Trip.of(Way.DURABLE, typesOf(chemicals), "spring.jackson.find-and-add-modules=false")) {
			assertThat(trip.carry(chemicals.get(0))).containsExactly(chemicals.get(0));
			assertThatIllegalArgumentException().isThrownBy(() -> trip.send(chemicals.get(1)))
				.withMessageContainingAll("'isGift'", "jackson-module-kotlin");
		}
	}

}
