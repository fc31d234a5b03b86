package dev.organic.benchmarks;

import java.util.Map;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicGeneAutoConfiguration;

/** Starts the applications that are measured. */
public final class Applications {

	private Applications() {
	}

	/** Starts one with the starter's defaults, and the given properties and beans. */
	public static ConfigurableApplicationContext start(Map<String, Object> properties, Class<?>... beans) {
		return new SpringApplicationBuilder(Application.class).sources(beans)
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn")
			.properties(properties)
			.run();
	}

	/** Fails a benchmark whose work was not really done. */
	public static void check(String what, long expected, long actual) {
		if (expected != actual) {
			throw new IllegalStateException("%s: expected %d, and it was %d".formatted(what, expected, actual));
		}
	}

	/**
	 * Only the core, so that what other benchmarks put on the classpath starts nothing
	 * here.
	 */
	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicGeneAutoConfiguration.class,
			JacksonAutoConfiguration.class, TaskExecutionAutoConfiguration.class, AopAutoConfiguration.class })
	static class Application {

	}

}
