package dev.organic.outbox;

import java.util.List;
import java.util.Map;

import javax.sql.DataSource;

import org.aopalliance.intercept.MethodInterceptor;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

import org.springframework.aop.Advisor;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.gene.Genes;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.InMemoryH2;
import dev.organic.testing.Postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

/** The workers see one set of tables, so a row that would go to another is refused. */
class TenantRoutingTests extends DatabaseSuite {

	private static final ThreadLocal<String> TENANT = new ThreadLocal<>();

	private static final String PERSIST = "organic.store.persist=voucher";

	TenantRoutingTests() {
		super(Postgres.newDatabase());
	}

	@Test
	void emitForATenantWithItsOwnDatabaseIsRefusedAndUndoesItsTransaction() {
		String tenant = withTables(Postgres.newDatabase());
		client(tenant).sql("CREATE TABLE effect (what TEXT)").update();
		Instance instance = startRouting(tenant);
		assertRefused(() -> asTenant(() -> instance.commit(() -> {
			instance.bean(Effects.class).add("order");
			instance.plasma().emit(new Task("lost"));
		})));
		assertThat(count(tenant, "effect")).isZero();
		assertOnlyTheDefaultTargetIsServed(instance, tenant);
	}

	@Test
	void emitForATenantWithItsOwnSchemaIsRefused() {
		String tenant = withTables(newSchema("tenant"));
		assertOnlyTheDefaultTargetIsServed(startRouting(tenant), tenant);
	}

	@Test
	void emitForATenantWhoseDatabaseIsACopyOfTheDefaultOneIsRefused() {
		withTables(url);
		String name = jdbc.sql("SELECT current_database()").query(String.class).single();
		jdbc.sql("CREATE DATABASE " + name + "_copy TEMPLATE " + name).update();
		String tenant = url.replace("/" + name, "/" + name + "_copy");
		assertOnlyTheDefaultTargetIsServed(startRouting(tenant), tenant);
	}

	@Test
	void emitForATenantWithoutTheTablesIsRefusedForTheSameReason() {
		Instance instance = startRouting(Postgres.newDatabase());
		assertRefused(() -> asTenant(() -> instance.commit(() -> instance.plasma().emit(new Task("lost")))));
	}

	@Test
	void emitForATenantIsRefusedOnH2Too() {
		String tenant = withTables(InMemoryH2.newDatabase());
		Instance instance = start(Routed.class, "spring.datasource.url=" + InMemoryH2.newDatabase(),
				"tenant.url=" + tenant);
		assertRefused(() -> asTenant(() -> instance.plasma().emit(new Task("lost"))));
		assertThat(count(tenant, "organic_outbox")).isZero();
	}

	@Test
	void persistedChemicalOfATenantIsRefusedAndNotStored() {
		String tenant = withTables(Postgres.newDatabase());
		Instance instance = startRouting(tenant);
		assertRefused(() -> asTenant(() -> instance.plasma().store("voucher")));
		assertRefused(() -> asTenant(() -> instance.commit(() -> instance.plasma().store("voucher"))));
		assertThat(instance.plasma().has("voucher")).isFalse();
		assertThat(count(tenant, "organic_store") + count("organic_store")).isZero();
	}

	@Test
	void waitOrCancelOfATenantIsRefused() {
		for (String tenant : List.of(withTables(Postgres.newDatabase()), withTables(newSchema("tenant")),
				Postgres.newDatabase())) {
			Instance instance = start(RoutedWaits.class, "tenant.url=" + tenant);
			instance.plasma().emit(new WaitingReactions.Placed(1, ""));
			for (Object chemical : List.of(new WaitingReactions.Placed(2, ""), new WaitingReactions.Paid(1))) {
				assertRefused(() -> asTenant(() -> instance.plasma().emit(chemical)));
				assertRefused(() -> asTenant(() -> instance.commit(() -> instance.plasma().emit(chemical))));
			}
			assertThat(instance.outbox().scheduled()).isOne();
			instance.plasma().emit(new WaitingReactions.Paid(1));
			instance.context().close();
		}
	}

	@Test
	void targetThatIsTheSameDatabaseIsServed() {
		Instance instance = startRouting(url + "&ApplicationName=tenant");
		asTenant(() -> {
			instance.plasma().emit(new Task("alone"));
			instance.commit(() -> {
				instance.plasma().emit(new Task("in a transaction"));
				instance.plasma().store("voucher");
			});
		});
		await().untilAsserted(() -> assertThat(effects()).containsExactlyInAnyOrder("alone", "in a transaction"));
		assertThat(count("organic_store")).isOne();
	}

	@Test
	void emitOnAConnectionWhoseSchemaWasSwitchedIsRefused() {
		String tenant = withTables(newSchema("tenant"));
		Instance instance = start(Tasks.class, PERSIST);
		for (Runnable write : List.<Runnable>of(() -> instance.plasma().emit(new Task("lost")),
				() -> instance.plasma().store("voucher"))) {
			assertRefused(() -> instance.commit(() -> {
				instance.bean(JdbcClient.class).sql("SET LOCAL search_path = tenant").update();
				write.run();
			}));
		}
		assertThat(count(tenant, "organic_outbox") + count(tenant, "organic_store")).isZero();
		assertThat(instance.plasma().has("voucher")).isFalse();
	}

	@Test
	void schemaThatIsSwitchedAfterTheEmitDoesNotMatter() {
		newSchema("tenant");
		Instance instance = start(Tasks.class);
		instance.commit(() -> {
			instance.plasma().emit(new Task("served"));
			instance.bean(JdbcClient.class).sql("SET LOCAL search_path = tenant").update();
		});
		awaitEffects("served");
	}

	@Test
	void routerThatSendsOnlyWritingTransactionsToThePrimaryIsServed() {
		withTables(url);
		String replica = withTables(Postgres.newDatabase());
		Instance instance = start(Split.class, "replica.url=" + replica);
		instance.commit(() -> instance.plasma().emit(new Task("served")));
		awaitEffects("served");
	}

	@Test
	void removalOfAPersistedGeneIsRefusedForATenant() {
		Instance instance = start(Routed.class, "organic.genes.persist=true",
				"tenant.url=" + withTables(newSchema("tenant")));
		Genes genes = instance.bean(Genes.class);
		genes.put("greet", Map.of("triggers", "hello", "answer", "hi"));
		assertRefused(() -> asTenant(() -> genes.remove("greet")));
		assertThat(instance.plasma().emit("hello")).containsExactly("hi");
	}

	@Test
	void adviceThatChoosesTheTenantForANewTransactionIsObeyed() {
		String tenant = Postgres.newDatabase();
		client(tenant).sql("CREATE TABLE effect (what TEXT)").update();
		start(Switching.class, "tenant.url=" + tenant).plasma().emit("archive");
		await().until(() -> count(tenant, "effect") == 1);
		assertThat(effects()).isEmpty();
	}

	/** The default target goes first as well, so that no verdict is kept for both. */
	private void assertOnlyTheDefaultTargetIsServed(Instance instance, String tenant) {
		instance.plasma().emit(new Task("before"));
		awaitEffects("before");
		assertRefused(() -> asTenant(() -> instance.plasma().emit(new Task("lost"))));
		assertRefused(() -> asTenant(() -> instance.commit(() -> instance.plasma().emit(new Task("lost")))));
		instance.plasma().emit(new Task("after"));
		awaitEffects("before", "after");
		assertThat(count(tenant, "organic_outbox")).isZero();
	}

	private Instance startRouting(String tenant) {
		return start(Routed.class, PERSIST, "tenant.url=" + tenant);
	}

	private String withTables(String target) {
		start(Tasks.class, "spring.datasource.url=" + target).context().close();
		return target;
	}

	private static void assertRefused(ThrowingCallable emit) {
		assertThatIllegalStateException().isThrownBy(emit)
			.withMessageContainingAll("AbstractRoutingDataSource", "workers");
	}

	private static void asTenant(Runnable work) {
		TENANT.set("tenant");
		try {
			work.run();
		}
		finally {
			TENANT.remove();
		}
	}

	private static long count(String target, String table) {
		return client(target).sql("SELECT COUNT(*) FROM " + table).query(Long.class).single();
	}

	private static JdbcClient client(String target) {
		return JdbcClient.create(new DriverManagerDataSource(target));
	}

	record Task(String name) {
	}

	record Tasks(Effects effects) {

		@Reaction(delivery = Delivery.DURABLE)
		void on(Task task) {
			effects.add(task.name());
		}

	}

	static class Archive {

		@Autowired
		private Effects effects;

		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "archive", delivery = Delivery.DURABLE)
		public void archive() {
			effects.add("archived");
		}

	}

	@Import({ Routed.class, Archive.class })
	static class Switching {

		@Bean
		@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
		static Advisor tenantAdvisor() {
			NameMatchMethodPointcutAdvisor advisor = new NameMatchMethodPointcutAdvisor((MethodInterceptor) (call) -> {
				TENANT.set("tenant");
				try {
					return call.proceed();
				}
				finally {
					TENANT.remove();
				}
			});
			advisor.setMappedName("archive");
			advisor.setOrder(0);
			return advisor;
		}

	}

	@Import({ Routed.class, WaitingReactions.Durable.class })
	static class RoutedWaits {

	}

	@Import(Tasks.class)
	static class Split {

		@Bean
		DataSource dataSource(Environment environment) {
			AbstractRoutingDataSource router = new AbstractRoutingDataSource() {

				@Override
				protected Object determineCurrentLookupKey() {
					return TransactionSynchronizationManager.isActualTransactionActive();
				}

			};
			router.setTargetDataSources(
					Map.of(true, new DriverManagerDataSource(environment.getProperty("spring.datasource.url")), false,
							new DriverManagerDataSource(environment.getProperty("replica.url"))));
			router.initialize();
			return new LazyConnectionDataSourceProxy(router);
		}

	}

	@Import(Tasks.class)
	static class Routed {

		@Bean
		DataSource dataSource(Environment environment) {
			AbstractRoutingDataSource router = new AbstractRoutingDataSource() {

				@Override
				protected Object determineCurrentLookupKey() {
					return TENANT.get();
				}

			};
			router.setDefaultTargetDataSource(
					new DriverManagerDataSource(environment.getProperty("spring.datasource.url")));
			router.setTargetDataSources(
					Map.of("tenant", new DriverManagerDataSource(environment.getProperty("tenant.url"))));
			return router;
		}

	}

}
