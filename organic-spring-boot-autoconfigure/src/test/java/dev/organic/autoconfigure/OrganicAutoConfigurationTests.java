package dev.organic.autoconfigure;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.ChemicalMatcher;
import dev.organic.plasma.MissingHandlerException;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class OrganicAutoConfigurationTests {

	@Test
	void disabledRegistersNothing() {
		Cells.runner()
			.withConfiguration(AutoConfigurations.of(OrganicEndpointAutoConfiguration.class))
			.withPropertyValues("organic.enabled=false", "organic.dna.plasma.X.source=absent",
					"organic.spring-events.in=a", "management.endpoints.web.exposure.include=*")
			.run((context) -> assertThat(context.getBeanDefinitionNames())
				.noneMatch((name) -> name.contains("organic")));
	}

	@Test
	void propertiesReachThePlasma() {
		Cells.runner()
			.withPropertyValues("organic.plasma.throw-on-missing-handler=true",
					"organic.plasma.missing-handlers-chemical=lost", "organic.plasma.max-nesting=3",
					"organic.plasma.reply-timeout=10ms", "organic.store.max-size=1")
			.run((context) -> {
				Plasma plasma = context.getBean(Plasma.class);
				List<Chemical> lost = new ArrayList<>();
				plasma.on("lost", lost::add);
				plasma.on("loop", plasma::emit);
				plasma.answer("slow", (chemical) -> new CompletableFuture<>());
				assertThatExceptionOfType(MissingHandlerException.class).isThrownBy(() -> plasma.emit("a"));
				assertThat(lost).hasSize(1);
				assertThatThrownBy(() -> plasma.emit("loop")).hasMessageContaining("more than 3 deep");
				assertThatThrownBy(() -> plasma.emit("slow")).hasMessageContaining("10 ms");
				assertThatThrownBy(() -> plasma.store("a")).hasMessageContaining("full with 1");
			});
	}

	@Test
	void wrongPropertyIsNamed() {
		Cells.runner()
			.withPropertyValues("organic.store.max-size=0")
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining("organic.store.max-size is 0"));
	}

	@Test
	void matcherBeanAndBootsExecutorAreUsed() {
		Cells.runner()
			.withConfiguration(AutoConfigurations.of(TaskExecutionAutoConfiguration.class))
			.withBean(ChemicalMatcher.class, () -> (pattern, chemical) -> chemical.type().equals("any"))
			.run((context) -> {
				context.getBean(Plasma.class).answer("other", (chemical) -> Thread.currentThread().getName());
				assertThat(context.getBean(Plasma.class).emitAsync("any").join()).containsExactly("task-1");
			});
	}

	@Test
	void everyPropertyHasADescription() throws IOException {
		JsonNode properties = JsonMapper.shared()
			.readTree(Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")))
			.get("properties");
		assertThat(properties.findValuesAsString("name")).contains("organic.enabled", "organic.store.max-size",
				"management.endpoint.chemicals.show-values");
		assertThat(properties.values()).allSatisfy(
				(property) -> assertThat(property.path("description").asString("")).as("%s", property).endsWith("."));
	}

}
