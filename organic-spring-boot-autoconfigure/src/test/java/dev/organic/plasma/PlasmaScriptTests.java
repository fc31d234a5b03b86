package dev.organic.plasma;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.io.ClassPathResource;

import dev.organic.chemical.Chemical;

import static org.assertj.core.api.Assertions.assertThat;

/** Runs scripts whose results were recorded from organic-plasma. */
class PlasmaScriptTests {

	private final Plasma plasma = Plasma.create();

	private final List<List<Object>> calls = new ArrayList<>();

	private final Map<Object, Subscription> subscriptions = new HashMap<>();

	private final Map<Object, Object> stored = new HashMap<>();

	static List<String> scripts() throws IOException {
		return new ClassPathResource("cases/plasma-scripts.jsonl").getContentAsString(StandardCharsets.UTF_8)
			.lines()
			.toList();
	}

	@ParameterizedTest(name = "script {index}")
	@MethodSource("scripts")
	void givesWhatTheOriginalGives(String script) {
		List<Map<String, Object>> steps = JsonMapper.shared()
			.readValue(script, new tools.jackson.core.type.TypeReference<>() {
			});
		for (Map<String, Object> step : steps) {
			calls.clear();
			Object result = run(step);
			assertThat(calls).as("calls of %s", step).isEqualTo(step.get("calls"));
			if (step.containsKey("answers") || step.containsKey("found")) {
				assertThat(result).as("result of %s", step).isEqualTo(step.getOrDefault("answers", step.get("found")));
			}
		}
	}

	private Object run(Map<String, Object> step) {
		Object id = step.get("id");
		Object chemical = step.get("chemical");
		String pattern = JsonMapper.shared().writeValueAsString(step.get("pattern"));
		Consumer<Chemical> record = (received) -> calls.add(List.of(id, received.get("n")));
		if (chemical instanceof Map<?, ?> map) {
			stored.put(map.get("n"), chemical);
		}
		return switch ((String) step.get("op")) {
			case "on" -> subscriptions.put(id, plasma.on(pattern, record));
			case "once" -> subscriptions.put(id, plasma.once(pattern, record));
			case "pipe" -> subscriptions.put(id, plasma.pipe(record));
			case "answer" -> subscriptions.put(id, plasma.answer(pattern, (received) -> {
				record.accept(received);
				return step.get("answer");
			}));
			case "onAll" -> subscriptions.put(id, plasma.onAll(
					((List<?>) step.get("patterns")).stream().map(JsonMapper.shared()::writeValueAsString).toList(),
					(parts) -> calls
						.add(Stream.concat(Stream.of(id), parts.stream().map((part) -> part.get("n"))).toList())));
			case "off" -> {
				subscriptions.get(id).close();
				yield null;
			}
			case "emit" -> plasma.emit(chemical);
			case "emitOnce" -> plasma.emitOnce(chemical).stream().toList();
			case "store" -> plasma.store(chemical);
			case "storeAndOverride" -> plasma.storeAndOverride(chemical);
			case "getAll" -> plasma.getAll(pattern).stream().map((found) -> found.get("n")).toList();
			case "trash" -> plasma.trash(stored.get(step.get("n")));
			case "trashAll" -> plasma.trashAll(pattern);
			default -> throw new IllegalArgumentException("Unknown step " + step);
		};
	}

}
