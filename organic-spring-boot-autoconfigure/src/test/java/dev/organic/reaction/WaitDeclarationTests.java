package dev.organic.reaction;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.context.ApplicationContext;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.ChemicalMatcher;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;
import dev.organic.testing.FakeClock;

import static org.assertj.core.api.Assertions.assertThat;

class WaitDeclarationTests {

	static Stream<Arguments> senseless() {
		return Stream.of(Arguments.of(Inline.class, "has 'after' and is INLINE", "Set delivery = DURABLE"),
				Arguments.of(AfterCommit.class, "has 'at' and is AFTER_COMMIT", "Set delivery = DURABLE"),
				Arguments.of(UnlessWithNoKey.class, "has 'unless', and no key", "as its key"),
				Arguments.of(DebounceWithNoKey.class, "has 'debounce', and no key", "as its key"),
				Arguments.of(JoinWithNoKey.class, "several patterns and a wait, and no key", "as its key"),
				Arguments.of(UnlessAlone.class, "nothing to cancel", "Add 'after', 'at' or 'debounce'"),
				Arguments.of(TwoWaits.class, "both 'debounce' and 'at'", "Remove one"),
				Arguments.of(WithinAfter.class, "has 'within'", "remove 'within'"),
				Arguments.of(BrokenUnless.class, "has the pattern", "Correct the pattern"));
	}

	@ParameterizedTest
	@MethodSource("senseless")
	void combinationThatMakesNoSenseStopsStartUpWithTheCure(Class<?> bean, String fault, String cure) {
		Cells.runner(bean)
			.run((context) -> assertThat(context).getFailure().hasMessageContainingAll("#on", fault, cure));
	}

	@ParameterizedTest
	@CsvSource({ "soon, is no duration", "-1h, negative 'after'", "${missing}, missing" })
	void durationThatCannotBeUsedStopsStartUp(String text, String reason) {
		Cells.runner(Configured.class)
			.withPropertyValues("wait=" + text)
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining(reason));
	}

	@ParameterizedTest
	@ValueSource(strings = { "90m", "5400000", "PT1H30M", "5400S", "${other:90m}" })
	void durationsTakeBootsForms(String text) {
		Cells.runner(Configured.class).withPropertyValues("wait=" + text, "cancel=stop").run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			Stream.of(1, 2).forEach((id) -> plasma.emit(Chemical.of("go").with("id", id)));
			plasma.emit(Chemical.of("stop").with("id", 2));
			advance(context, 89);
			assertThat(context.getBean(Configured.class).calls).isEmpty();
			advance(context, 1);
			assertThat(context.getBean(Configured.class).calls).containsExactly(1);
		});
	}

	@Test
	void cancelGoesByACustomMatcher() {
		Cells.runner(Configured.class)
			.withPropertyValues("wait=1m")
			.withBean(ChemicalMatcher.class,
					() -> (pattern, chemical) -> pattern.matches(Chemical.of(chemical.type().toLowerCase(Locale.ROOT))))
			.run((context) -> {
				Plasma plasma = context.getBean(Plasma.class);
				Stream.of(1, 2).forEach((id) -> plasma.emit(Chemical.of("GO").with("id", id)));
				plasma.emit(Chemical.of("Stop").with("id", 2));
				advance(context, 1);
				assertThat(context.getBean(Configured.class).calls).containsExactly(1);
			});
	}

	@Test
	void waitRunsOnTheUsersOwnPlasmaWithItsClock() {
		FakeClock clock = new FakeClock();
		Cells.runner(Configured.class)
			.withPropertyValues("wait=1m")
			.withBean(Plasma.class, () -> Plasma.builder().clock(clock).build())
			.run((context) -> {
				context.getBean(Plasma.class).emit(Chemical.of("go").with("id", 1));
				advance(context, 1);
				assertThat(context.getBean(Configured.class).calls).containsExactly(1);
			});
	}

	private static void advance(ApplicationContext context, int minutes) {
		Cells.advance(context, Duration.ofMinutes(minutes));
	}

	static class Configured {

		final List<Object> calls = new CopyOnWriteArrayList<>();

		@Reaction(pattern = "go", key = "id", after = "${wait}", unless = "{type: ${cancel:stop}}",
				delivery = Delivery.ASYNC)
		void on(Chemical chemical) {
			calls.add(chemical.get("id"));
		}

	}

	static class Inline {

		@Reaction(pattern = "a", after = "1m")
		void on() {
		}

	}

	static class AfterCommit {

		@Reaction(pattern = "a", at = "due", delivery = Delivery.AFTER_COMMIT)
		void on() {
		}

	}

	static class UnlessWithNoKey {

		@Reaction(pattern = "a", after = "1m", unless = "b", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class DebounceWithNoKey {

		@Reaction(pattern = "a", debounce = "1m", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class JoinWithNoKey {

		@Reaction(pattern = { "a", "b" }, after = "1m", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class UnlessAlone {

		@Reaction(pattern = "a", key = "id", unless = "b", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class TwoWaits {

		@Reaction(pattern = "a", key = "id", at = "due", debounce = "1m", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class WithinAfter {

		@Reaction(pattern = "a", key = "id", after = "1m", within = "1h", delivery = Delivery.ASYNC)
		void on() {
		}

	}

	static class BrokenUnless {

		@Reaction(pattern = "a", key = "id", after = "1m", unless = "{b", delivery = Delivery.ASYNC)
		void on() {
		}

	}

}
