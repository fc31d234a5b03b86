package com.example.slices;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Duration;

import com.example.slices.Parts.OrderController;
import com.example.slices.Parts.OrderPlaced;
import com.example.slices.Parts.Stamp;
import com.example.slices.Parts.Stock;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.Mockito;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;
import org.springframework.boot.restclient.test.autoconfigure.RestClientTest;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.transaction.TestTransaction;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

import dev.organic.cell.TimerOrganelle;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.test.AutoConfigureOrganicTest;
import dev.organic.test.PlasmaClock;
import dev.organic.test.PlasmaRecorder;

import static org.assertj.core.api.Assertions.assertThat;

/** Each of Boot's slices has a plasma, as it has an event publisher. */
class SliceTests {

	@Retention(RetentionPolicy.RUNTIME)
	@TestPropertySource(properties = "spring.config.name=slices")
	@interface WithTheApplicationsFile {

	}

	@Nested
	@WebMvcTest
	@Import({ OrderController.class, Stock.class, Stamp.class })
	@AutoConfigureOrganicTest
	@WithTheApplicationsFile
	class Web {

		@Test
		void controllerEmitsToTheSlicesOrganelles(@Autowired MockMvcTester mvc, @Autowired PlasmaRecorder recorder,
				@Autowired Stock stock) {
			assertThat(mvc.post().uri("/orders/a")).hasStatusOk();
			assertThat(recorder).emitted("{type: order.placed, id: a}").emitted("mail");
			assertThat(stock.reserved).contains("5 for a");
		}

		@Test
		void importedSourceGetsItsEntryAndNoOtherIsBuilt(@Autowired Plasma plasma,
				@Autowired ApplicationContext context) {
			assertThat(plasma.emit("stamp")).containsExactly("paid");
			assertThat(context.getBeansOfType(TimerOrganelle.class)).isEmpty();
		}

		@Nested
		class Inside {

			@Test
			void publishedEventCrosses(@Autowired ApplicationContext context, @Autowired Stock stock) {
				context.publishEvent(new OrderPlaced("b"));
				assertThat(stock.reserved).contains("5 for b");
			}

		}

	}

	@Nested
	@DataJpaTest
	@Import(Stock.class)
	@AutoConfigureOrganicTest
	@WithTheApplicationsFile
	class Jpa {

		@Test
		void durableCallRunsAfterACommitAndNeverAfterARollback(@Autowired Plasma plasma, @Autowired Stock stock,
				@Autowired PlasmaClock clock) {
			plasma.emit(new OrderPlaced("undone"));
			TestTransaction.end();
			TestTransaction.start();
			plasma.emit(new OrderPlaced("a"));
			assertThat(stock.reserved).isEmpty();
			TestTransaction.flagForCommit();
			TestTransaction.end();
			clock.advance(Duration.ZERO);
			assertThat(stock.reserved).containsExactly("5 for a");
		}

	}

	@Import(Stamp.class)
	@WithTheApplicationsFile
	abstract static class WithNoAnnotationOfOurs {

		@Test
		void hasAPlasma(@Autowired Plasma plasma) {
			assertThat(plasma.emit("stamp")).containsExactly("paid");
		}

	}

	@Nested
	@JdbcTest
	class Jdbc extends WithNoAnnotationOfOurs {

	}

	@Nested
	@JsonTest
	class Json extends WithNoAnnotationOfOurs {

	}

	@Nested
	@RestClientTest
	class Client extends WithNoAnnotationOfOurs {

	}

	@Nested
	@WebMvcTest
	@Import(OrderController.class)
	@WithTheApplicationsFile
	class Mocked {

		@MockitoBean
		Plasma plasma;

		@Test
		void mockSeesOnlyTheControllersCall(@Autowired MockMvcTester mvc) {
			assertThat(mvc.post().uri("/orders/a")).hasStatusOk();
			Mockito.verify(plasma).emit(new OrderPlaced("a"));
			Mockito.verifyNoMoreInteractions(plasma);
		}

	}

	@Nested
	@JsonTest
	@Import(OwnPlasma.class)
	@WithTheApplicationsFile
	class Own {

		@Test
		void plasmaOfTheTestsOwnIsLeftAlone(@Autowired Plasma plasma) {
			assertThat(plasma.getAll("*")).isEmpty();
		}

	}

	@Nested
	@JsonTest(properties = "organic.enabled=false")
	class Off {

		@Test
		void hasNone(@Autowired ApplicationContext context) {
			assertThat(context.getBeansOfType(Plasma.class)).isEmpty();
		}

	}

	@Nested
	@JdbcTest(properties = { "organic.jdbc.initialize-schema=never", "organic.outbox.concurrency=${only.in.production}",
			"organic.store.persist=order.*", "organic.dna.genes.late.triggers=a",
			"organic.dna.genes.late.emit=${only.in.production}", "spring.config.name=none" })
	@Import(Unrelated.class)
	@ExtendWith(OutputCaptureExtension.class)
	class WhereNothingInjectsIt {

		@Test
		void nothingIsWiredAndWhoeverLooksThePlasmaUpIsTold(@Autowired ApplicationContext context,
				CapturedOutput output) {
			assertThat(output).doesNotContain("@AutoConfigureOrganicTest");
			assertThat(context.getBean(Plasma.class).emit("a")).isEmpty();
			assertThat(output).contains("@AutoConfigureOrganicTest");
		}

	}

	@Nested
	@WebMvcTest(properties = "spring.config.name=none")
	@Import({ OrderController.class, Counting.class })
	class WhereOnlyABeanInjectsIt {

		@Test
		void reactionsAreWired(@Autowired MockMvcTester mvc, @Autowired Counting counting) {
			assertThat(mvc.post().uri("/orders/a")).hasStatusOk();
			assertThat(counting.calls).isEqualTo(1);
		}

	}

	@Nested
	@JsonTest(properties = { "spring.config.name=none", "organic.spring-events.by-class=all" })
	@Import(Counting.class)
	class WhereEventsGoToReactions {

		@Test
		void reactionsAreWired(@Autowired ApplicationContext context, @Autowired Counting counting) {
			context.publishEvent(new OrderPlaced("a"));
			assertThat(counting.calls).isEqualTo(1);
		}

	}

	@Nested
	@JsonTest(properties = "spring.config.name=none")
	@Import(Counting.class)
	class WhereOnlyTheTestInjectsIt {

		@Autowired
		Plasma plasma;

		@Test
		void reactionsAreWired(@Autowired Counting counting) {
			plasma.emit(new OrderPlaced("a"));
			assertThat(counting.calls).isEqualTo(1);
		}

	}

	static class Counting {

		int calls;

		@Reaction
		void count(OrderPlaced order) {
			calls++;
		}

	}

	static class Unrelated {

		@Reaction(pattern = "${only.in.production}", delivery = Delivery.DURABLE)
		void work() {
		}

	}

	static class OwnPlasma {

		@Bean
		Plasma plasma() {
			return Plasma.create();
		}

	}

}
