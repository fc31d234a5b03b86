package dev.organic.outbox;

import java.util.Map;
import java.util.function.Supplier;

import javax.sql.DataSource;

import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;

import dev.organic.autoconfigure.OrganicOutboxAutoConfiguration;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Postgres;
import dev.organic.testing.Races;

import static org.assertj.core.api.Assertions.assertThat;

class OutboxStartUpTests {

	private static ApplicationContextRunner runner(Class<?>... beans) {
		return Cells.withDatabase(beans).withConfiguration(AutoConfigurations.of(OrganicOutboxAutoConfiguration.class));
	}

	@Test
	void durableAndPersistNeedADataSource() {
		Cells.runner(Durable.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("is DURABLE, and the application has no DataSource"));
		Cells.runner()
			.withPropertyValues("organic.store.persist=a")
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining("organic.store.persist is set"));
	}

	@Test
	void schemaIsMadeOnlyAsTheSettingSays() {
		runner(Durable.class).run((context) -> assertThat(context).hasNotFailed());
		runner(Durable.class).withPropertyValues("organic.jdbc.initialize-schema=never")
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("schema/h2/current"));
		String url = "spring.datasource.url=" + Postgres.newDatabase();
		runner(Durable.class).withPropertyValues(url)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("schema/postgresql/current"));
		Runnable creating = () -> runner().withPropertyValues(url, "organic.jdbc.initialize-schema=always")
			.run((context) -> assertThat(context).hasNotFailed());
		Races.run(creating, creating);
		runner(Durable.class).withPropertyValues(url).run((context) -> assertThat(context).hasNotFailed());
	}

	@Test
	void anotherDatabaseIsRefusedByNameOnlyWhereItIsNeeded() {
		Supplier<DataSource> other = () -> new EmbeddedDatabaseBuilder().setType(EmbeddedDatabaseType.HSQL)
			.generateUniqueName(true)
			.build();
		runner(Durable.class).withBean(DataSource.class, other)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("the database is HSQL Database Engine"));
		runner().withBean(DataSource.class, other)
			.run((context) -> assertThat(context.getBean(Outbox.class).counts())
				.isEqualTo(new Outbox.Counts(0, 0, 0, 0)));
	}

	@Test
	void attributesThatContradictEachOtherAreRefused() {
		Map.of(Within.class, "only a join with a key", UnkeyedJoin.class, "DURABLE join with no key", MisspeltKey.class,
				"Did you mean orderId?", Abstract.class, "abstract type Runnable")
			.forEach((bean, reason) -> runner(bean)
				.run((context) -> assertThat(context).getFailure().hasMessageContaining(reason)));
		runner().withBean("a", Durable.class)
			.withBean("b", Durable.class)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("have the same id, fixed"));
	}

	@Test
	void asyncThatCannotBePassedOverStopsAStrictCell() {
		ApplicationContextRunner opaque = runner(StillAsync.class).withBean(AsyncAnnotationBeanPostProcessor.class,
				() -> {
					AsyncAnnotationBeanPostProcessor processor = new AsyncAnnotationBeanPostProcessor();
					processor.setOpaque(true);
					return processor;
				});
		opaque.run((context) -> assertThat(context).hasNotFailed());
		opaque.withPropertyValues("organic.cell.strict=true")
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("Remove @Async"));
	}

	static class StillAsync {

		@Async
		@Reaction(pattern = "a", delivery = Delivery.DURABLE)
		public void on() {
		}

	}

	record Order(String orderId) {
	}

	static class Durable {

		@Reaction(pattern = "a", delivery = Delivery.DURABLE, id = "fixed")
		void on() {
		}

	}

	static class Within {

		@Reaction(pattern = "a", within = "1m")
		void on() {
		}

	}

	static class UnkeyedJoin {

		@Reaction(pattern = { "a", "b" }, delivery = Delivery.DURABLE)
		void on() {
		}

	}

	static class MisspeltKey {

		@Reaction(delivery = Delivery.ASYNC, key = "ordrId")
		void on(Order order) {
		}

	}

	static class Abstract {

		@Reaction(delivery = Delivery.DURABLE)
		void on(Runnable task) {
		}

	}

}
