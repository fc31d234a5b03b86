package dev.organic.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicGeneAutoConfiguration;
import dev.organic.autoconfigure.OrganicSpringEventsAutoConfiguration;
import dev.organic.plasma.internal.time.CellTime;

/** Starts applications for tests. */
public final class Cells {

	private Cells() {
	}

	public static ApplicationContextRunner runner(Class<?>... beans) {
		return new ApplicationContextRunner()
			.withConfiguration(AutoConfigurations.of(OrganicAutoConfiguration.class,
					OrganicSpringEventsAutoConfiguration.class, OrganicGeneAutoConfiguration.class))
			.withUserConfiguration(beans);
	}

	/** With an in-memory database and transactions. */
	public static ApplicationContextRunner withDatabase(Class<?>... beans) {
		return runner(beans)
			.withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class, DataSourceAutoConfiguration.class,
					DataSourceTransactionManagerAutoConfiguration.class, TransactionAutoConfiguration.class,
					JdbcTemplateAutoConfiguration.class, JdbcClientAutoConfiguration.class));
	}

	/** Starts a real application whose configuration files are in a folder. */
	public static SpringApplicationBuilder application(Path folder, Class<?>... beans) {
		return new SpringApplicationBuilder(Core.class).sources(beans)
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.registerShutdownHook(false)
			.properties("spring.config.location=" + folder.toUri());
	}

	/**
	 * Starts a web application with all auto-configuration, on a free port of loopback.
	 */
	public static ConfigurableApplicationContext serve(Path folder, String yaml, Class<?>... beans) {
		return withYaml(folder, yaml, beans).sources(Everything.class)
			.web(WebApplicationType.SERVLET)
			.properties("server.port=0", "server.address=127.0.0.1")
			.run();
	}

	public static SpringApplicationBuilder withYaml(Path folder, String yaml, Class<?>... beans) {
		write(folder, "application.yml", yaml);
		return application(folder, beans);
	}

	/** Moves the library's time, and returns when what fell due has run. */
	public static void advance(ApplicationContext context, Duration time) {
		context.getBean(CellTime.class).advance(time, Duration.ofSeconds(30));
	}

	public static void write(Path folder, String name, String text) {
		try {
			Files.writeString(folder.resolve(name), text);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public static StandardEnvironment variables(Map<String, Object> variables) {
		StandardEnvironment environment = new StandardEnvironment();
		String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
		environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
		return environment;
	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicSpringEventsAutoConfiguration.class,
			OrganicGeneAutoConfiguration.class })
	static class Core {

	}

	@EnableAutoConfiguration
	static class Everything {

	}

}
