package dev.organic.synapse;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import javax.sql.DataSource;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.StringUtils;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** Applications whose own producer is transactional, and that have its manager. */
@Tag("slow")
class KafkaTransactionTests extends Channels {

	private Instance shop(Class<?> managers, String... settings) {
		return start("shop", managers,
				StringUtils.concatenateStringArrays(new String[] { "out=order", "share=price",
						"--spring.kafka.producer.transaction-id-prefix=" + channel,
						"--spring.kafka.producer.properties.max.block.ms=4000" }, settings));
	}

	private static void in(Instance cell, String manager, boolean commits, int n) {
		new TransactionTemplate(cell.context().getBean(manager, PlatformTransactionManager.class))
			.executeWithoutResult((status) -> {
				cell.plasma().emit(numbered("order", n));
				cell.plasma().store(numbered("price", n));
				if (!commits) {
					status.setRollbackOnly();
				}
			});
	}

	static Stream<Arguments> setUps() {
		return Stream.of("database=true", PLAIN)
			.flatMap((database) -> Stream.of(Arguments.of(OnlyKafka.class, "kafkaTransactionManager", database),
					Arguments.of(Both.class, "kafkaTransactionManager", database),
					Arguments.of(Both.class, "transactionManager", database)));
	}

	@ParameterizedTest
	@MethodSource("setUps")
	void emitThatRollsBackIsNotSent(Class<?> managers, String manager, String database) {
		Instance shop = shop(managers, database, withoutJdbcManager());
		Instance bank = start("bank", Idle.class, PLAIN, "in=order", "share=price");
		in(shop, manager, false, 1);
		in(shop, manager, true, 2);
		eventually(() -> assertThat(bank.seen()).extracting((each) -> each.get("n")).containsExactly(2, 2));
		assertThat(shop.plasma().getAll("price")).containsExactly(numbered("price", 2));
		eventually(() -> assertThat(shop.bean(Local.class).got).containsExactlyInAnyOrder("after 2", "durable 2"));
	}

	private static String withoutJdbcManager() {
		return "--spring.autoconfigure.exclude=" + DataSourceTransactionManagerAutoConfiguration.class.getName();
	}

	@Test
	void rowThatCannotBeWrittenFailsKafkasCommit() {
		Instance shop = shop(OnlyKafka.class, withoutJdbcManager());
		shop.bean(JdbcClient.class).sql("ALTER TABLE organic_outbox ADD CHECK (attempts < 0)").update();
		assertThatThrownBy(() -> in(shop, "kafkaTransactionManager", true, 1)).isInstanceOf(DataAccessException.class);
		assertThat(shop.bean(Local.class).got).isEmpty();
		assertThat(shop.plasma().getAll("price")).isEmpty();
	}

	@Test
	void emitBesideASuspendedTransactionIsInNone() {
		Instance shop = shop(OnlyKafka.class, withoutJdbcManager());
		TransactionTemplate none = new TransactionTemplate(shop.bean(PlatformTransactionManager.class));
		none.setPropagationBehavior(TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
		shop.rollBack(() -> none.executeWithoutResult((status) -> shop.plasma().emit(numbered("order", 1))));
		eventually(() -> assertThat(kafka.read(channel)).hasSize(1));
	}

	@ParameterizedTest
	@ValueSource(classes = { OnlyKafka.class, Both.class })
	void cellStartsAndWorksWhileTheBrokerIsAway(Class<?> managers) {
		KafkaRelay relay = relay();
		relay.goAway();
		Instance shop = shop(managers, withoutJdbcManager(), relay.argument());
		shop.plasma().emit("begin");
		eventually(() -> assertThat(shop.bean(Local.class).got).containsExactlyInAnyOrder("after 1", "durable 1"));
		relay.heal();
		eventually(() -> assertThat(kafka.read(channel)).hasSize(1));
	}

	@Import(Local.class)
	static class OnlyKafka {

	}

	@Import(Local.class)
	static class Both {

		@Bean
		JdbcTransactionManager transactionManager(DataSource dataSource) {
			return new JdbcTransactionManager(dataSource);
		}

	}

	static class Local {

		final List<String> got = new CopyOnWriteArrayList<>();

		@Autowired
		Plasma plasma;

		@Reaction(pattern = "begin", delivery = Delivery.DURABLE)
		void begin() {
			plasma.emit(numbered("order", 1));
		}

		@Reaction(pattern = "order", delivery = Delivery.AFTER_COMMIT)
		void after(Chemical order) {
			got.add("after " + order.get("n"));
		}

		@Reaction(pattern = "order", delivery = Delivery.DURABLE)
		void durable(Chemical order) {
			got.add("durable " + order.get("n"));
		}

	}

}
