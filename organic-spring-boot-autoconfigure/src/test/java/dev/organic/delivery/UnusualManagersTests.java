package dev.organic.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

import javax.sql.DataSource;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import org.apache.kafka.clients.producer.MockProducer;
import org.junit.jupiter.api.Test;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.SingletonTargetSource;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.kafka.mock.MockProducerFactory;
import org.springframework.kafka.transaction.KafkaTransactionManager;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

import dev.organic.reaction.Delivery;
import dev.organic.testing.InMemoryH2;

import static dev.organic.delivery.Application.ofAll;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Managers that are proxied, extended or silent, and methods that join one through
 * another.
 */
class UnusualManagersTests {

	@Test
	void proxiedManagerNeedsOneConnection() {
		try (Application app = start(Proxied.class, "spring.datasource.hikari.maximum-pool-size=1")) {
			app.commit(() -> app.emitToAll("committed"));
			app.assertEffects(ofAll("committed"));
		}
	}

	@Test
	void managersOwnCleanUpRunsOnceForEachTransaction() {
		try (Application app = start(Counting.class)) {
			app.commit(() -> app.emit(Delivery.AFTER_COMMIT, "committed"));
			app.assertEffects("committed");
			assertThat(app.context.getBean(Counting.class).open.get()).hasValue(0);
		}
	}

	@Test
	void managerThatMakesNoCallbacksStillDecides() {
		try (Application app = start(Stacked.class)) {
			JdbcTransactionManager manager = app.context.getBean("transactionManager", JdbcTransactionManager.class);
			manager.setTransactionSynchronization(AbstractPlatformTransactionManager.SYNCHRONIZATION_NEVER);
			app.rollBack(() -> app.emitToAll("rolled back"));
			app.commit(() -> app.emitToAll("committed"));
			app.assertEffects(ofAll("committed"));
		}
	}

	@Test
	void transactionThatIsJoinedFromInsideOneLikeKafkasDecides() {
		try (Application app = start(Stacked.class)) {
			app.commit(() -> app.commit(app.transaction("silent"), () -> app.commit(() -> app.emitToAll("committed"))));
			app.rollBack(() -> app.commit(app.transaction("silent"), () -> app.emitToAll("rolled back")));
			app.assertEffects(ofAll("committed"));
		}
	}

	@Test
	void methodThatJoinsTheOuterTransactionEmitsInIt() {
		try (Application app = start(Stacked.class)) {
			Service service = app.context.getBean(Service.class);
			TransactionTemplate other = app.transaction("other");
			app.commit(() -> app.rollBack(other, () -> service.run(() -> app.emitToAll("committed"))));
			app.rollBack(() -> app.commit(other, () -> service.run(() -> app.emitToAll("outer rollback"))));
			app.commit(() -> service.run(() -> app.rollBack(other, () -> app.emitToAll("inner rollback"))));
			app.assertEffects(ofAll("committed"));
		}
	}

	@Test
	void emitInNoTransactionStartsNoneAndNeedsNoConnection() {
		try (Application app = start(Proxied.class, "spring.datasource.hikari.maximum-pool-size=1")) {
			List<Boolean> inTransaction = new ArrayList<>();
			app.calls.script("bare",
					() -> inTransaction.add(TransactionSynchronizationManager.isActualTransactionActive()));
			app.jdbc.sql("SELECT 1").query((RowCallbackHandler) (row) -> app.emit(Delivery.AFTER_COMMIT, "bare"));
			assertThat(inTransaction).containsExactly(false);
		}
	}

	@Test
	void emitInAnOpenViewNeitherFlushesItNorNeedsASecondConnection() {
		try (Application app = new Application(Persistence.JPA, List.of(),
				"spring.datasource.hikari.maximum-pool-size=1")) {
			app.reset();
			EntityManagerFactory factory = app.context.getBean(EntityManagerFactory.class);
			try (EntityManager view = factory.createEntityManager()) {
				TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(view));
				try {
					new DirectFieldAccessor(app.calls.account()).setPropertyValue("writer", "unsaved");
					app.emit(Delivery.DURABLE, "served");
				}
				finally {
					TransactionSynchronizationManager.unbindResource(factory);
				}
			}
			app.assertEffects("served");
			assertThat(app.accountWriters()).isEmpty();
		}
	}

	private static Application start(Class<?> beans, String... properties) {
		return new Application(Persistence.JDBC, List.of(beans), properties);
	}

	static class Proxied {

		@Bean
		PlatformTransactionManager transactionManager(DataSource dataSource) {
			return ProxyFactory.getProxy(PlatformTransactionManager.class,
					new SingletonTargetSource(new JdbcTransactionManager(dataSource)));
		}

	}

	static class Counting {

		final ThreadLocal<AtomicInteger> open = ThreadLocal.withInitial(AtomicInteger::new);

		@Bean
		PlatformTransactionManager transactionManager(DataSource dataSource) {
			return new JdbcTransactionManager(dataSource) {

				@Override
				protected void doBegin(Object transaction, TransactionDefinition definition) {
					super.doBegin(transaction, definition);
					open.get().incrementAndGet();
				}

				@Override
				protected void doCleanupAfterCompletion(Object transaction) {
					open.get().decrementAndGet();
					super.doCleanupAfterCompletion(transaction);
				}

			};
		}

	}

	@Import(Service.class)
	static class Stacked {

		@Bean
		@Primary
		JdbcTransactionManager transactionManager(DataSource dataSource) {
			return new JdbcTransactionManager(dataSource);
		}

		@Bean
		JdbcTransactionManager other() {
			return new JdbcTransactionManager(new DriverManagerDataSource(InMemoryH2.newDatabase()));
		}

		@Bean
		KafkaTransactionManager<String, String> silent() {
			MockProducerFactory<String, String> producers = new MockProducerFactory<>((transactional, id) -> {
				MockProducer<String, String> producer = new MockProducer<>();
				producer.initTransactions();
				return producer;
			}, "id");
			return new KafkaTransactionManager<>(producers);
		}

	}

	static class Service {

		@Transactional
		public void run(Runnable work) {
			work.run();
		}

	}

}
