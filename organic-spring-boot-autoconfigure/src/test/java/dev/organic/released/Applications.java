package dev.organic.released;

import java.nio.file.Path;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;

import dev.organic.autoconfigure.OrganicObservabilityAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.testing.Cells;
import dev.organic.testing.Kafka;

/** Sets up the applications that meet what the release stored. */
final class Applications {

	private static final String SHOP = """
			organic:
			  jdbc.initialize-schema: always
			  observations.enabled: true
			  outbox.poll-interval: 50ms
			  store.persist: ["kept.*"]
			  genes.persist: true
			  dna.genes:
			    untouched: { triggers: ping, answer: untouched }
			    replaced: { triggers: ping, answer: from DNA }
			    removed: { triggers: ping, answer: removed }
			""";

	private Applications() {
	}

	/** The {@link Shop} on a database, which a later release may migrate as it starts. */
	static SpringApplicationBuilder shop(Path folder, String url, Naming naming) {
		return Cells.withYaml(folder, SHOP, Shop.class, Calls.class, Database.class)
			.properties("spring.datasource.url=" + url)
			.properties(naming.properties());
	}

	/** Serves an application on a free port of loopback. */
	static SpringApplicationBuilder onTheWeb(SpringApplicationBuilder application) {
		return application.web(WebApplicationType.SERVLET).properties("server.port=0", "server.address=127.0.0.1");
	}

	/** Gives an application all auto-configuration, a name and the broker. */
	static SpringApplicationBuilder asCell(String name, SpringApplicationBuilder application) {
		return application.sources(Everything.class)
			.properties("spring.application.name=" + name, "spring.kafka.bootstrap-servers=" + Kafka.address(),
					"spring.kafka.consumer.fetch-max-wait=20ms", "logging.level.org.apache.kafka=error");
	}

	@ImportAutoConfiguration({ OrganicOutboxAutoConfiguration.class, OrganicObservabilityAutoConfiguration.class,
			DataSourceAutoConfiguration.class, DataSourceTransactionManagerAutoConfiguration.class,
			JacksonAutoConfiguration.class })
	static class Database {

	}

	@EnableAutoConfiguration
	static class Everything {

	}

}
