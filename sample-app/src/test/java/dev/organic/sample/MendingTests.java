package dev.organic.sample;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpMethod;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.util.StringUtils;

import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;

import static org.assertj.core.api.Assertions.assertThat;

/** Breaks the sample's payments, and mends them through the page. */
@ExtendWith(OutputCaptureExtension.class)
class MendingTests extends InBrowser {

	private static final String WRITES = "--management.endpoint.outbox.access=unrestricted";

	private static final String CHARGE = ".card[data-key='payment#charge']";

	/** A failure of this is one of the reaction that has emitted the payment. */
	private Subscription breakPayments() {
		return sample.getBean(Plasma.class).on("order.paid", (paid) -> {
			throw String.valueOf(paid.get("orderId")).startsWith("B") ? new UnsupportedOperationException("<img src=x>")
					: new IllegalStateException("The ledger is closed.");
		});
	}

	private String open(String... settings) {
		start(new SpringApplicationBuilder(SampleApplication.class, Login.class),
				StringUtils.concatenateStringArrays(settings,
						new String[] { "--organic.reactions.[payment#charge].attempts=1",
								"--logging.level.dev.organic.delivery=off" }));
		return address("management") + "/actuator/microscope";
	}

	private void order(String... ids) {
		Stream.of(ids)
			.forEach((id) -> sample.getBean(Plasma.class)
				.store(Chemical.of("order.placed").with("orderId", id).with("item", "Fern").with("quantity", 2)));
	}

	private void logIn(String user) {
		eventually(() -> find("#username").sendKeys(user));
		find("#password").sendKeys("secret", Keys.ENTER);
		awaitText("h1", "Microscope");
	}

	private void awaitShipped(int orders) {
		eventually(() -> assertThat(sample.getBean(Plasma.class)
			.getAll("order.shipped")
			.stream()
			.map((each) -> each.get("orderId"))
			.distinct()).hasSize(orders));
	}

	private long dead() {
		return sample.getBean(Outbox.class).counts().dead();
	}

	@ParameterizedTest
	@ValueSource(strings = { "plain", "login,own-port", "login,spa" })
	void deadLettersAreSeenPagedThroughAndRetriedAndTheOrdersShip(String setUp, CapturedOutput log) throws IOException {
		String page = setUp.contains("own-port") ? open(WRITES, "--spring.profiles.active=" + setUp,
				"--management.server.port=0", "--management.server.address=127.0.0.1")
				: open(WRITES, "--spring.profiles.active=" + setUp);
		assertThat(page.startsWith(address("server") + "/")).isEqualTo(!setUp.contains("own-port"));
		JdbcClient jdbc = sample.getBean(JdbcClient.class);
		jdbc.sql("ALTER TABLE organic_store ADD CONSTRAINT ledger_closed CHECK (chemical_type <> 'order.paid')")
			.update();
		order(IntStream.range(10, 35).mapToObj((n) -> "A" + n).toArray(String[]::new));
		order("A10");
		browser.get(page);
		if (setUp.contains("login")) {
			logIn("ops");
		}
		awaitText(CHARGE, "failing", "25 dead letters (DataIntegrityViolationException)", "1 row behind a failure",
				"It last failed here");
		awaitText(".node.failing", "Payment", "failing");
		assertThat(texts("#details td code").get(0)).isEqualTo("payment#charge");

		click(".letter summary", "payment#charge");
		awaitText(".letter details[open]", "LEDGER_CLOSED", "at dev.organic.sample.shop.Payment.charge");
		awaitText(".letter .behind table", "order.placed", "A10");
		if (setUp.equals("plain")) {
			eventually(() -> assertThat(find(CHARGE + " .lag polyline").getDomAttribute("points")).contains(" "));
			screenshots("broken");
		}
		Set<String> seen = new HashSet<>(texts(".letter .its-key code"));
		for (String range : List.of("11–20 of 25", "21–25 of 25")) {
			click("#dead > .pager button", "Next");
			awaitText("#dead > .pager", range);
			seen.addAll(texts(".letter .its-key code"));
		}
		assertThat(seen).hasSize(25);

		jdbc.sql("ALTER TABLE organic_store DROP CONSTRAINT ledger_closed").update();
		click(CHARGE + " button", "Retry all 25");
		awaitText("#outcome", "Retrying 25 dead letters of payment#charge.");
		awaitShipped(25);
		awaitText("#trouble", "No reaction is failing, late or paused.");
		assertThat(find("#letters").isDisplayed()).isFalse();
		eventually(() -> assertThat(find("#details [data-key='payment#charge'] .rate").getDomAttribute("title"))
			.doesNotEndWith("rate 0/s"));
		assertThat(log).contains((setUp.contains("login") ? "User ops" : "An anonymous caller")
				+ " asks over HTTP to retry the dead letters of payment#charge.");
	}

	@Test
	void discardingAsksFirstAndAPausedOrLateReactionIsMarked() throws IOException {

		String page = open(WRITES);
		Subscription fault = breakPayments();
		order("A1", "A2", "A3", "B1", "B2");
		browser.get(page);
		click("#dead button", "UnsupportedOperationException · 2");
		eventually(
				() -> assertThat(texts(".letter .gist")).hasSize(2).allMatch((error) -> error.endsWith("<img src=x>")));
		click("#dead button", "Discard all 2");
		awaitText("dialog[open]", "payment#charge with java.lang.UnsupportedOperationException", "There are 2 now");
		screenshots("asking");
		click("dialog button", "Keep");
		click("#dead button", "Discard all");
		assertThat(dead()).isEqualTo(5);
		click("dialog button", "Discard");
		awaitText("#outcome", "Discarded 2 dead letters");
		awaitText(CHARGE, "3 dead letters");
		click(".letter button", "Discard");
		click("dialog button", "Discard");
		awaitText(CHARGE, "2 dead letters");

		click("#details [data-key='shipping#ship'] button", "Pause");
		awaitText(".node.paused", "Shipping");
		fault.close();
		click(".letter button", "Retry");
		awaitText(".card.paused", "shipping#ship", "1 row pending");
		sample.getBean(JdbcClient.class)
			.sql("UPDATE organic_outbox SET reaction = 'payment#old', due_at = created_at, attempts = 0,"
					+ " created_at = DATEADD(MINUTE, -7, created_at) WHERE due_at IS NULL")
			.update();
		awaitText(".card[data-key='payment#old']", "orphaned", "late", "the oldest for 7 min");
		screenshots("paused");
		awaitShipped(0);
		click(".card.paused button", "Resume");
		awaitShipped(1);
		assertQuietConsole();

		sample.close();
		awaitText("#stale", "The application does not answer.");
	}

	@Test
	void doubleClickIsOneWriteAndAStaleDiscardIsRefused() {
		String page = open(WRITES);
		Outbox outbox = sample.getBean(Outbox.class);
		var unused = breakPayments();
		order("A1");
		eventually(() -> assertThat(dead()).isOne());
		Stream.of("payment#charge", "packing#pack", "shipping#ship").forEach(outbox::pause);
		browser.get(page);
		click(".letter button", "Discard");
		awaitText("dialog[open]", "payment#charge for order.placed, with the key A1");
		outbox.retryAll("payment#charge");
		click("dialog button", "Discard");
		awaitText("#outcome", "has no dead letter");
		assertThat(outbox.list("payment#charge", 0, 9)).hasSize(1);

		eventually(() -> assertThat(texts(".card.paused")).hasSize(3));
		String first = find(".card.paused").getDomAttribute("data-key");
		// The second click of a double one, on the button that has taken the first's
		// place.
		browser.executeScript(
				"document.querySelectorAll('.card.paused .primary')[1].dispatchEvent(new MouseEvent('click', {bubbles: true, detail: 2}))");
		click(".card.paused button", "Resume");
		awaitText("#outcome", first + " is resumed");
		assertThat(outbox.reactions()).filteredOn(Outbox.Backlog::paused).hasSize(2);
	}

	@Test
	void pageSaysWhyItCannotWriteOrShow() {
		String page = open("--management.endpoint.outbox.show-values=never");
		var unused = breakPayments();
		order("A1");
		browser.get(page);
		click(".letter summary", "payment#charge");
		awaitText(".letter", "management.endpoint.outbox.show-values");
		assertThat(find("#letters").getText()).doesNotContain("A1", "ledger");
		click(".letter button", "Discard");
		awaitText("#outcome", "Set management.endpoint.outbox.access=unrestricted to");

		browser.get(open(WRITES, "--management.endpoints.access.max-permitted=read-only",
				"--management.endpoints.web.exposure.include=microscope,outbox"));
		awaitText("#trouble", "Set management.endpoints.access.max-permitted=unrestricted to",
				"Failures outside the outbox are not shown. Add plasma to");

		browser.get(open(WRITES, "--spring.profiles.active=login"));
		logIn("guest");
		click(CHARGE + " button", "Retry all");
		awaitText("#outcome", "You may not write to the outbox endpoint");
		browser.manage().deleteAllCookies();
		awaitText("#stale", "Reload the page to log in");
		assertThat(dead()).isOne();
	}

	@Profile("login")
	@EnableWebSecurity
	static class Login {

		@Bean
		SecurityFilterChain chain(HttpSecurity http, Environment environment) {
			if (environment.matchesProfiles("spa")) {
				http.csrf((csrf) -> csrf.spa());
			}
			return http
				.authorizeHttpRequests(
						(all) -> all.requestMatchers(HttpMethod.GET).authenticated().anyRequest().hasRole("OPS"))
				.formLogin(Customizer.withDefaults())
				.build();
		}

		@Bean
		InMemoryUserDetailsManager users() {
			return new InMemoryUserDetailsManager(
					User.withUsername("ops").password("{noop}secret").roles("OPS").build(),
					User.withUsername("guest").password("{noop}secret").roles("GUEST").build());
		}

	}

}
