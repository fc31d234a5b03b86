package dev.organic.reaction;

import java.time.Duration;
import java.util.List;

import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class ReactiveAnswerTests {

	@Test
	void monoIsAnAnswerAndItsErrorIsTheEmitters() {
		Cells.runner(Reactive.class).run((context) -> {
			Plasma plasma = context.getBean(Plasma.class);
			assertThat(Mono.fromFuture(plasma.emitAsync("some")).block()).containsExactly(List.of(1, 2), "late");
			assertThat(plasma.emit("none")).isEmpty();
			assertThatIllegalStateException().isThrownBy(() -> plasma.emit("broken")).withMessage("no");
		});
	}

	static class Reactive {

		@Reaction("some")
		Flux<Integer> many() {
			return Flux.just(1, 2);
		}

		@Reaction("some")
		Mono<String> one() {
			return Mono.just("late").delayElement(Duration.ofMillis(10));
		}

		@Reaction("none")
		Mono<Void> none() {
			return Mono.empty();
		}

		@Reaction("broken")
		Mono<String> broken() {
			return Mono.error(new IllegalStateException("no"));
		}

	}

}
