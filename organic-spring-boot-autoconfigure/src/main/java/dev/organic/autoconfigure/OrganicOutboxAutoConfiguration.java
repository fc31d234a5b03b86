package dev.organic.autoconfigure;

import java.time.Clock;
import java.util.Objects;

import javax.sql.DataSource;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;

import dev.organic.cell.internal.SharedTicks;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.TransactionManagers;
import dev.organic.gene.internal.GeneTable;
import dev.organic.jdbc.internal.database.ConnectionPool;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseClock;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.store.JdbcStoreJournal;
import dev.organic.jdbc.internal.timer.TimerTable;
import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.JdbcDelivery;
import dev.organic.outbox.internal.OutboxSettings;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.check.PatternChecks;
import dev.organic.synapse.internal.receive.InboxTable;

/**
 * Adds durable delivery and the persistent store to an application that has a database.
 */
@AutoConfiguration(after = OrganicAutoConfiguration.class,
		afterName = "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration")
@ConditionalOnClass(value = JdbcClient.class, name = "org.springframework.boot.jdbc.EmbeddedDatabaseConnection")
@ConditionalOnBean(ReactionPostProcessor.class)
@ConditionalOnSingleCandidate(DataSource.class)
@EnableConfigurationProperties({ JdbcProperties.class, OutboxProperties.class })
public final class OrganicOutboxAutoConfiguration {

	OrganicOutboxAutoConfiguration() {
	}

	@Bean
	@DependsOnDatabaseInitialization
	Database organicDatabase(DataSource dataSource, ListableBeanFactory beans, JdbcProperties properties,
			CellProperties cell, Environment environment) {
		String application = Objects.requireNonNullElseGet(properties.application(),
				() -> environment.getProperty("spring.application.name", ""));
		return new Database(dataSource, new TransactionManagers(beans),
				new Database.Settings(properties.initializeSchema(), application, cell.strict()));
	}

	@Bean
	SharedTicks organicSharedTicks(Database database, CellTime time) {
		return new TimerTable(database, new DatabaseClock(database, time));
	}

	@Bean
	Payloads organicPayloads(ChemicalJson json, JdbcProperties properties) {
		return new Payloads(json, properties.maxPayloadSize().toBytes());
	}

	@Bean
	JdbcDelivery organicDurableDelivery(Database database, Payloads payloads, OutboxProperties outbox,
			PlasmaProperties plasma, CellTime time, DataSource dataSource,
			ObjectProvider<DataSourcePoolMetadataProvider> pools) {
		return new JdbcDelivery(database, new ConnectionPool(dataSource, pools.orderedStream().toList()), payloads,
				new OutboxSettings(outbox.concurrency(), outbox.pollInterval(), outbox.listen(),
						outbox.synchronousCommit(), outbox.retry().backoff(), plasma.maxOpenJoins()),
				new DatabaseClock(database, time), time);
	}

	@Bean
	Outbox organicOutbox(JdbcDelivery delivery) {
		return delivery.outbox();
	}

	@Bean
	@ConditionalOnPatterns("organic.store.persist")
	StoreJournal organicStoreJournal(Database database, Payloads payloads, StoreProperties store,
			Environment environment, PatternChecks checks) {
		return new JdbcStoreJournal(database, payloads,
				PropertyChecks.patterns("organic.store.persist", store.persist(), environment, checks),
				Clock.systemUTC());
	}

	@Bean
	@ConditionalOnBooleanProperty("organic.genes.persist")
	GeneTable organicGeneArchive(Database database) {
		return new GeneTable(database);
	}

	@Bean
	InboxTable organicInbox(Database database) {
		return new InboxTable(database);
	}

}
