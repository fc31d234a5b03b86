package com.example;

import java.time.Duration;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.test.OrganicTest;

import static org.assertj.core.api.Assertions.assertThat;

/** The examples that open the manual's pages do what those say. */
@OrganicTest({ Checkout.class, Screening.class, Invoicing.class, Europe.class, Welcoming.class, Opening.class })
@ExtendWith(OutputCaptureExtension.class)
class OpeningExamplesTests {

	@Autowired
	Plasma plasma;

	@Test
	void emitReturnsTheAnswers(@Autowired Checkout checkout) {
		plasma.answer(Checkout.CartClosed.class, Checkout.CartClosed::cartId);
		assertThat(checkout.close("c1")).containsExactly("c1");
	}

	@Test
	void patternsPickByContent() {
		Chemical order = Chemical.of("order.placed").with("orderId", "A7").with("region", "eu");
		assertThat(plasma.emit(order.with("total", 151))).containsExactly("Look at order A7");
		assertThat(plasma.emit(order.with("total", 150))).isEmpty();
		assertThat(plasma.emit(Chemical.of("order", order.fields()))).containsExactly("A7");
	}

	@Test
	void reactionsRun(@Autowired ConfigurableApplicationContext context, CapturedOutput output) {
		assertThat(plasma.emit(new Welcoming.SignedUp("Ada", "de"))).containsExactly("Terms for Germany");
		assertThat(plasma.emit(new Welcoming.SignedUp("Bo", "se"))).isEmpty();
		plasma.emit(new Invoicing.Delivered("A7"));
		context.publishEvent(
				new ApplicationReadyEvent(new SpringApplication(), new String[0], context, Duration.ofSeconds(2)));
		assertThat(output).containsSubsequence("Hello, Ada", "Hello, Bo", "Invoice for A7", "Open after PT2S");
	}

	@Test
	void urlIsCleaned() {
		assertThat(Links.CLEAN.apply("http://example.org/find?q=fern&track=1"))
			.isEqualTo("https://example.org/find?q=fern");
	}

}
