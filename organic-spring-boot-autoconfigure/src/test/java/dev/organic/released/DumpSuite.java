package dev.organic.released;

import java.nio.file.Path;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;

/** What the tests of the released tables share: a fresh copy of each dump. */
@ParameterizedClass
@EnumSource(Dump.class)
abstract class DumpSuite {

	@Parameter
	Dump dump;

	@TempDir
	Path folder;

	private String url;

	@AutoClose
	ConfigurableApplicationContext context;

	Plasma plasma;

	Outbox outbox;

	Calls calls;

	@BeforeEach
	void load() {
		url = dump.load();
	}

	/**
	 * For use before the start, while the tables are sure to have the released format.
	 */
	JdbcClient.StatementSpec sql(String statement) {
		return JdbcClient.create(new DriverManagerDataSource(url)).sql(statement);
	}

	SpringApplicationBuilder shop() {
		return Applications.shop(folder, url, dump.naming());
	}

	/** Starts the shop, in place of any that runs. */
	void start(SpringApplicationBuilder shop) {
		if (context != null) {
			context.close();
		}
		context = shop.run();
		plasma = context.getBean(Plasma.class);
		outbox = context.getBean(Outbox.class);
		calls = context.getBean(Calls.class);
	}

}
