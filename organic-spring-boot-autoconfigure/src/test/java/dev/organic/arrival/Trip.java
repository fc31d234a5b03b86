package dev.organic.arrival;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.arrival.Takers.Arrival;
import dev.organic.arrival.Takers.Partner;
import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.autoconfigure.OrganicSpringEventsAutoConfiguration;
import dev.organic.autoconfigure.OrganicSynapseAutoConfiguration;
import dev.organic.chemical.Chemical;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Real applications that carry chemicals one {@link Way}, to a reaction for each of some
 * parameter types. Each chemical has a field {@code key}.
 */
final class Trip implements AutoCloseable {

	private static final String END = "end";

	private final List<Arrival> arrived = new CopyOnWriteArrayList<>();

	private final String channel = "c" + UUID.randomUUID();

	private final String url;

	private final Way way;

	private final List<ResolvableType> types;

	private final Consumer<SpringApplicationBuilder> settings;

	private final ConfigurableApplicationContext sender;

	private final ConfigurableApplicationContext receiver;

	Trip(Way way, String url, List<ResolvableType> types, Consumer<SpringApplicationBuilder> settings) {
		this.way = way;
		this.url = url;
		this.types = types;
		this.settings = settings;
		boolean remote = way == Way.SHARED || way == Way.WIRE;
		this.sender = start("sender", (remote || way == Way.STORE) ? new CopyOnWriteArrayList<>() : arrived);
		this.receiver = remote ? start("receiver", arrived) : null;
	}

	static Trip of(Way way, List<ResolvableType> types, String... properties) {
		return new Trip(way, InMemoryH2.newDatabase(), types, (application) -> application.properties(properties));
	}

	static List<ResolvableType> types(Class<?>... classes) {
		return Stream.of(classes).map(ResolvableType::forClass).toList();
	}

	/** An application with a database, Jackson as Boot sets it up, and Kafka at hand. */
	static SpringApplicationBuilder application(String url, Class<?>... beans) {
		return new SpringApplicationBuilder(Application.class).sources(beans)
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.registerShutdownHook(false)
			.logStartupInfo(false)
			.properties("spring.datasource.url=" + url, "organic.jdbc.initialize-schema=always",
					"organic.outbox.poll-interval=50ms", "organic.outbox.retry.max-attempts=1");
	}

	/** The properties that make an application a cell with one partition and one try. */
	static String[] cell(String name, String channel, String... keys) {
		return Stream.concat(
				Stream.of("spring.application.name=" + name, "spring.kafka.bootstrap-servers=" + Kafka.address(),
						"logging.level.org.apache.kafka=error"),
				Stream
					.concat(Stream.of("source=" + KafkaSynapse.class.getName(), "channel=" + channel, "partitions=1",
							"attempts=1", "database=false"), Stream.of(keys))
					.map("organic.dna.membrane.Synapse."::concat))
			.toArray(String[]::new);
	}

	private ConfigurableApplicationContext start(String name, List<Arrival> noted) {
		SpringApplicationBuilder application = application(url)
			.initializers((GenericApplicationContext context) -> Takers.register(context, way, types, noted))
			.properties(switch (way) {
				case STORE -> new String[] { "organic.store.persist=*" };
				case SHARED -> cell(name, channel, "share=*");
				case WIRE -> cell(name, channel, name.equals("sender") ? "out=*" : "in=*");
				default -> new String[0];
			});
		settings.accept(application);
		return application.run();
	}

	ConfigurableApplicationContext sender() {
		return sender;
	}

	/** Sends a chemical in a transaction of its own. */
	void send(Object chemical) {
		Plasma plasma = sender.getBean(Plasma.class);
		sender.getBean(TransactionTemplate.class).executeWithoutResult((status) -> {
			if (way == Way.STORE || way == Way.SHARED) {
				plasma.store(chemical);
			}
			else {
				plasma.emit(chemical);
			}
			if (way == Way.JOIN) {
				plasma.emit(new Partner(Chemical.from(chemical).get("key", String.class)));
			}
		});
	}

	/** Waits for all that was sent, and returns what has arrived since the last call. */
	List<Arrival> arrivals() {
		Plasma plasma = sender.getBean(Plasma.class);
		if (way == Way.STORE) {
			try {
				start("restarted", arrived).close();
			}
			finally {
				plasma.trashAll("*");
			}
		}
		else if (receiver != null) {
			String end = END + UUID.randomUUID();
			CompletableFuture<Chemical> seen = new CompletableFuture<>();
			receiver.getBean(Plasma.class).once(end, seen::complete);
			send(end);
			assertThat(seen).succeedsWithin(Duration.ofSeconds(60));
		}
		else {
			Outbox outbox = sender.getBean(Outbox.class);
			await().atMost(Duration.ofSeconds(60))
				.pollInterval(Duration.ofMillis(10))
				.until(outbox::counts, (counts) -> counts.pending() == counts.waiting());
			List<Outbox.Entry> dead = outbox.deadLetters(0, 100);
			Stream.of("organic_outbox", "organic_join")
				.forEach((table) -> sender.getBean(JdbcClient.class).sql("DELETE FROM " + table).update());
			assertThat(dead).extracting(Outbox.Entry::error).isEmpty();
		}
		List<Arrival> all = List.copyOf(arrived);
		arrived.clear();
		return all;
	}

	/** Sends a chemical, and returns what the reactions got. */
	List<Object> carry(Object chemical) {
		send(chemical);
		return arrivals().stream().map(Arrival::value).toList();
	}

	@Override
	public void close() {
		Stream.of(sender, receiver).parallel().filter(Objects::nonNull).forEach(ConfigurableApplicationContext::close);
	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class,
			OrganicSynapseAutoConfiguration.class, OrganicSpringEventsAutoConfiguration.class,
			KafkaAutoConfiguration.class, DataSourceAutoConfiguration.class,
			DataSourceTransactionManagerAutoConfiguration.class, TransactionAutoConfiguration.class,
			JdbcTemplateAutoConfiguration.class, JdbcClientAutoConfiguration.class, JacksonAutoConfiguration.class })
	static class Application {

	}

}
