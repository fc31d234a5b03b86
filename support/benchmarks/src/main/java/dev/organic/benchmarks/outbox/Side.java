package dev.organic.benchmarks.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

import javax.sql.DataSource;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.modulith.events.ApplicationModuleListener;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.autoconfigure.OrganicAutoConfiguration;
import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * A started application that gets an {@link Order} from a transaction to its effect. All
 * have Boot's pool of ten connections.
 *
 * @param table where its calls wait
 */
record Side(ConfigurableApplicationContext context, String table, Consumer<Order> emit) implements AutoCloseable {

	static Side organic(String url, String... properties) {
		return organicWith(url, List.of(), properties);
	}

	/** Has further beans. */
	static Side organicWith(String url, List<Class<?>> beans, String... properties) {
		ConfigurableApplicationContext context = builder(url, Basics.class, OrganicSide.class)
			.sources(beans.toArray(Class<?>[]::new))
			.properties("organic.jdbc.initialize-schema=always")
			.properties(properties)
			.run();
		return new Side(context, "organic_outbox", context.getBean(Plasma.class)::emit);
	}

	static Side modulith(String url) {
		ConfigurableApplicationContext context = builder(url, ModulithSide.class)
			.properties("organic.enabled=false", "spring.modulith.events.externalization.enabled=false",
					"spring.modulith.events.completion-mode=delete",
					"spring.modulith.events.jdbc.schema-initialization.enabled=true")
			.run();
		return new Side(context, "event_publication", context::publishEvent);
	}

	static Side dbScheduler(String url) {
		ConfigurableApplicationContext context = builder(url, Basics.class, SchedulerSide.class).run();
		Scheduler scheduler = context.getBean(Scheduler.class);
		OneTimeTask<Order> task = context.getBean(SchedulerSide.class).task;
		return new Side(context, "scheduled_tasks", (order) -> scheduler
			.scheduleIfNotExists(task.instance(Integer.toString(order.total()), order), Instant.now()));
	}

	/** The limit for all: the emitter has the effect itself. */
	static Side direct(String url) {
		ConfigurableApplicationContext context = builder(url, Basics.class).run();
		return new Side(context, "effect", context.getBean(Effects.class)::add);
	}

	private static SpringApplicationBuilder builder(String url, Class<?>... sources) {
		return new SpringApplicationBuilder(sources).sources(Effects.class)
			.web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("logging.level.root=warn", "spring.datasource.url=" + url);
	}

	Effects effects() {
		return context.getBean(Effects.class);
	}

	JdbcTemplate jdbc() {
		return context.getBean(JdbcTemplate.class);
	}

	void commit(Runnable work) {
		context.getBean(TransactionTemplate.class).executeWithoutResult((status) -> work.run());
	}

	@Override
	public void close() {
		context.close();
	}

	@ImportAutoConfiguration({ DataSourceAutoConfiguration.class, DataSourceTransactionManagerAutoConfiguration.class,
			TransactionAutoConfiguration.class, JdbcTemplateAutoConfiguration.class, JacksonAutoConfiguration.class })
	static class Basics {

	}

	@ImportAutoConfiguration({ OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class })
	record OrganicSide(Effects effects) {

		@Reaction(delivery = Delivery.DURABLE, key = "orderId", id = "work")
		void on(Order order) {
			effects.add(order);
		}

	}

	@EnableAutoConfiguration
	static class ModulithSide {

		private final Effects effects;

		ModulithSide(Effects effects) {
			this.effects = effects;
		}

		@ApplicationModuleListener
		void on(Order order) {
			effects.add(order);
		}

	}

	static class SchedulerSide {

		private final OneTimeTask<Order> task;

		SchedulerSide(Effects effects) {
			this.task = Tasks.oneTime("work", Order.class).execute((instance, run) -> effects.add(instance.getData()));
		}

		@Bean(initMethod = "start", destroyMethod = "stop")
		Scheduler scheduler(DataSource dataSource, JdbcTemplate jdbc) {
			jdbc.execute(
					"""
							CREATE TABLE scheduled_tasks (task_name TEXT NOT NULL, task_instance TEXT NOT NULL, task_data BYTEA,
							  execution_time TIMESTAMPTZ NOT NULL, picked BOOLEAN NOT NULL, picked_by TEXT, last_success TIMESTAMPTZ,
							  last_failure TIMESTAMPTZ, consecutive_failures INT, last_heartbeat TIMESTAMPTZ, version BIGINT NOT NULL,
							  priority SMALLINT, PRIMARY KEY (task_name, task_instance));
							CREATE INDEX ON scheduled_tasks (execution_time);
							CREATE INDEX ON scheduled_tasks (last_heartbeat)""");
			return Scheduler.create(new TransactionAwareDataSourceProxy(dataSource), task)
				.threads(8)
				.pollUsingLockAndFetch(1.0, 4.0)
				.pollingInterval(Duration.ofMillis(50))
				.build();
		}

	}

}
