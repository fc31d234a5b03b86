package dev.organic.reaction;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.cell.Cell;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static org.assertj.core.api.Assertions.assertThat;

/** Where a policy comes from, what start-up says of it, and how it is shown. */
@ExtendWith(OutputCaptureExtension.class)
class DeliveryPolicyTests {

	private static final String STRICT = "organic.cell.strict=true";

	private static ApplicationContextRunner billing() {
		return Cells.withDatabase()
			.withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class))
			.withBean("billing", Billing.class);
	}

	private static Map<String, Object> policyOf(ApplicationContext context, String id) {
		return PlasmaParts.of(context.getBean(Plasma.class))
			.monitor()
			.reactions()
			.stream()
			.filter((reaction) -> reaction.id().equals(id))
			.findFirst()
			.orElseThrow()
			.policy();
	}

	@Test
	void endpointShowsThePropertyOverTheMethodOverTheClassOverTheDefaults(@TempDir Path folder) {
		try (ConfigurableApplicationContext context = Cells.serve(folder, """
				management.endpoints.web.exposure.include: plasma
				organic.cell.strict: true
				organic.outbox.retry.max-delay: 2m
				patience: 20s
				organic.reactions:
				  "[billing#charge]": { attempts: 8, rate: 500/m, no-retry-for: [java.io.IOException] }
				""", Billing.class)) {
			Map<String, String> policies = JsonMapper.shared()
				.readTree(Http.of(context).get("/actuator/plasma").body())
				.get("reactions")
				.valueStream()
				.collect(Collectors.toMap((each) -> each.get("id").asString(),
						(each) -> each.path("policy").toString().replace("\"", "")));
			assertThat(policies).containsEntry("billing#charge",
					"{attempts:8,backoff:PT3S,maxBackoff:PT2M,noRetryFor:[java.io.IOException],timeout:PT20S,concurrency:2,rate:500/m,lane:orders,batch:4}")
				.containsEntry("billing#remind",
						"{attempts:2,backoff:PT3S,maxBackoff:PT2M,noRetryFor:[],concurrency:8,lane:billing#remind,batch:1}");
			assertThat(policies.get("billing#quote")).isEmpty();
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "organic.reactions.[billing#charge].max-backoff",
			"organic.reactions[billing#charge].maxBackoff", "organic.reactions.billing#charge.max_backoff",
			"organic.reactions.billing.charge.MAX-BACKOFF" })
	void propertyIsFoundInEachOfItsSpellings(String name) {
		billing().withPropertyValues(STRICT, name + "=9s")
			.run((context) -> assertThat(policyOf(context, "billing#charge")).containsEntry("maxBackoff", "PT9S"));
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "ORGANIC_REACTIONS_BILLINGCHARGE_MAXBACKOFF", "ORGANIC_REACTIONS_BILLING_CHARGE_MAX_BACKOFF" })
	void environmentVariableOverridesAFile(String name, @TempDir Path folder) {
		try (ConfigurableApplicationContext context = Cells
			.withYaml(folder, "organic.reactions.[billing#charge]: { max-backoff: 4s, attempts: 3 }", Reminders.class)
			.environment(Cells.variables(Map.of(name, "9s")))
			.properties(STRICT)
			.run()) {
			assertThat(policyOf(context, "billing#charge")).containsEntry("maxBackoff", "PT9S")
				.containsEntry("attempts", 3);
		}
	}

	@Test
	void emptyPropertyBringsTheDefaultBack() {
		billing()
			.withPropertyValues(STRICT, "organic.reactions.[billing#charge].timeout=",
					"organic.reactions.[billing#charge].no-retry-for=")
			.run((context) -> assertThat(policyOf(context, "billing#charge")).containsEntry("timeout", null)
				.containsEntry("noRetryFor", List.of()));
	}

	@ParameterizedTest
	@CsvSource({ "attempts, 0, 1 or more", "attempts, many, 1 or more", "backoff, -1s, 1ms or more",
			"timeout, soon, as in 500ms", "concurrency, 0, 1 or more", "rate, 10, as in 10/s", "rate, 0/s, as in 10/s",
			"rate, 1/0s, as in 10/s", "rate, 2000000/h, up to 1000000", "batch, 1001, between 1 and 1000",
			"no-retry-for, java.lang.String, exception classes", "no-retry-for, Absent, full names" })
	void valueThatCannotBeReadStopsStartUp(String attribute, String value, String cure) {
		String name = "organic.reactions[billing#charge]." + attribute;
		billing().withPropertyValues(name + "=" + value)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll(name, "\"" + value + "\"", cure));
	}

	@Test
	void annotationThatCannotBeReadStopsStartUp() {
		billing().withPropertyValues("patience=long")
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("'timeout' in the @DeliveryPolicy of billing#charge is \"long\""));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					[billing#chrage].attempts=3 | names no reaction. Put a reaction's id in the brackets. The ASYNC and DURABLE ones are [billing#charge,
					[Billing#charge].attempts=3 | names no reaction
					[billing#charge].atempts=3 | names no attribute
					[billing#charge]=3 | names no attribute
					[billing#quote].timeout=1s | billing#quote is INLINE and not ASYNC or DURABLE
					[billing#thank].attempts=2 | billing#thank is AFTER_COMMIT and not ASYNC or DURABLE
					[billing#remind].batch=2 | billing#remind is ASYNC and not DURABLE
					[billing#remind].lane=orders | billing#remind has no key
					[billing#charge].max-backoff=1s | a backoff above its maxBackoff
					""")
	void propertyThatWouldHaveNoEffectWarnsAndStopsAStrictCell(String property, String message, CapturedOutput output) {
		ApplicationContextRunner runner = billing().withPropertyValues("organic.reactions." + property);
		runner.run((context) -> assertThat(context).hasNotFailed());
		assertThat(output).containsPattern("WARN.*" + Pattern.quote(message));
		runner.withPropertyValues(STRICT)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining(message));
	}

	@Test
	void annotationThatWouldHaveNoEffectIsReported(CapturedOutput output) {
		billing().withBean("odd", Odd.class)
			.withBean(NoReaction.class)
			.run((context) -> assertThat(context).hasNotFailed());
		assertThat(output).contains("'batch' in the @DeliveryPolicy of " + Odd.class.getName() + " has no effect",
				"'rate' in the @DeliveryPolicy of odd#inline has no effect", "odd#once is tried only once",
				"The lane 'orders' has the DURABLE reaction billing#charge and the ASYNC reaction odd#mixed",
				Odd.class.getName() + "#plain has no effect, since there is no @Reaction",
				NoReaction.class.getName() + " has no effect, since there is no @Reaction");
	}

	@Test
	void propertyMayNameAReactionOfABranchThatIsBuiltLater() {
		Cells.runner()
			.withPropertyValues(STRICT, "organic.dna.later.Reminders.source=" + Reminders.class.getName(),
					"organic.reactions.[billing#charge].attempts=4")
			.run((context) -> {
				context.getBean(Cell.class).build("later");
				assertThat(policyOf(context, "billing#charge")).containsEntry("attempts", 4);
			});
	}

	@DeliveryPolicy(attempts = 2, backoff = "3s", batch = 4, lane = "orders")
	static class Billing {

		@Reaction(pattern = "order", delivery = Delivery.DURABLE, key = "id", id = "billing#charge")
		@DeliveryPolicy(attempts = 5, noRetryFor = IllegalStateException.class, timeout = "${patience:1s}",
				concurrency = 2)
		void charge() {
		}

		@Reaction(pattern = "due", delivery = Delivery.ASYNC, id = "billing#remind")
		void remind() {
		}

		@Reaction(pattern = "paid", delivery = Delivery.AFTER_COMMIT, id = "billing#thank")
		void thank() {
		}

		@Reaction(pattern = "quote", id = "billing#quote")
		void quote() {
		}

	}

	static class Reminders {

		@Reaction(pattern = "due", delivery = Delivery.ASYNC, id = "billing#charge")
		void remind() {
		}

	}

	@DeliveryPolicy(batch = 4)
	static class Odd {

		@Reaction("a")
		@DeliveryPolicy(rate = "1/s")
		void inline() {
		}

		@Reaction(pattern = "a", delivery = Delivery.ASYNC)
		@DeliveryPolicy(backoff = "1s")
		void once() {
		}

		@Reaction(pattern = "a", delivery = Delivery.ASYNC, key = "id")
		@DeliveryPolicy(lane = "orders")
		void mixed() {
		}

		@DeliveryPolicy(attempts = 2)
		void plain() {
		}

	}

	@DeliveryPolicy(attempts = 2)
	static class NoReaction {

	}

}
