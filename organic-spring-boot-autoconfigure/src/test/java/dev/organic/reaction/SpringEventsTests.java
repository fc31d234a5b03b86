package dev.organic.reaction;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.context.event.EventListener;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class SpringEventsTests {

	@Test
	void eventsCrossBothWaysWithNoEcho() {
		Cells.runner(Both.class)
			.withPropertyValues("organic.spring-events.in=Ping",
					"organic.spring-events.out=other,{type: Ping, n: {$lt: 3}}",
					"organic.plasma.throw-on-missing-handler=true")
			.run((context) -> {
				context.publishEvent(new Ping(1));
				context.getBean(Plasma.class).emit(new Ping(2));
				context.getBean(Plasma.class).emit(new Ping(3));
				context.getBean(Plasma.class).emit("other");
				context.publishEvent(Map.of("no", "type"));
				assertThat(context.getBean(Both.class).heard).containsExactlyInAnyOrder("listener 1", "reaction 1",
						"listener 2", "reaction 2", "reaction 3", "listener other");
			});
	}

	@Test
	void nothingCrossesUnlessItIsListed() {
		Cells.runner(Both.class).run((context) -> {
			context.publishEvent(new Ping(1));
			context.getBean(Plasma.class).emit(new Ping(2));
			assertThat(context.getBean(Both.class).heard).containsExactly("listener 1", "reaction 2");
		});
	}

	@Test
	void patternWithoutItsQuotesInYamlIsRefused(@TempDir Path folder) {
		assertThatThrownBy(() -> Cells.withYaml(folder, "organic.spring-events.in: {type: Ping}").run())
			.hasStackTraceContaining("Quote the pattern");
	}

	record Ping(int n) {
	}

	static class Both {

		final List<String> heard = new ArrayList<>();

		@EventListener
		void listen(Ping ping) {
			heard.add("listener " + ping.n());
		}

		@EventListener
		void listen(Chemical chemical) {
			heard.add("listener " + chemical.type());
		}

		@Reaction
		void react(Ping ping) {
			heard.add("reaction " + ping.n());
		}

	}

}
