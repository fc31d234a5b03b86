package dev.organic.autoconfigure;

import java.util.List;

import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.task.TaskDecorator;
import org.springframework.util.StringUtils;

import dev.organic.cell.internal.CellLifecycle;
import dev.organic.cell.internal.CellSlice;
import dev.organic.cell.internal.DnaArguments;
import dev.organic.cell.internal.Nucleus;
import dev.organic.cell.internal.OnDemandBranches;
import dev.organic.cell.internal.OrganelleRoster;
import dev.organic.cell.internal.SenderParameter;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.DeliveryHints;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.json.ChemicalModule;
import dev.organic.delivery.internal.transaction.TrackingPostProcessor;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.dna.internal.DnaBinding;
import dev.organic.dna.internal.DnaReader;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.Placements;
import dev.organic.plasma.ChemicalMatcher;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.reaction.internal.DeliveryPolicies;
import dev.organic.reaction.internal.ParameterChecks;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.check.DeclaredBeans;
import dev.organic.reaction.internal.check.PackageScan;
import dev.organic.reaction.internal.check.PatternChecks;
import dev.organic.reaction.internal.check.PatternOwner;

/** Registers the plasma, DNA and the nucleus, and wires the reactions. */
@AutoConfiguration
@ConditionalOnBooleanProperty(name = "organic.enabled", matchIfMissing = true)
@EnableConfigurationProperties({ PlasmaProperties.class, StoreProperties.class, AsyncProperties.class,
		CellProperties.class, OutboxProperties.class })
@ImportRuntimeHints(DeliveryHints.class)
public final class OrganicAutoConfiguration {

	OrganicAutoConfiguration() {
	}

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static ReactionPostProcessor organicReactionPostProcessor() {
		return new ReactionPostProcessor();
	}

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static Nucleus organicNucleus() {
		return new Nucleus();
	}

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static TrackingPostProcessor organicTrackingPostProcessor() {
		return new TrackingPostProcessor();
	}

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static UnknownProperties organicUnknownProperties(Environment environment) {
		return new UnknownProperties(environment);
	}

	@Bean
	@ConditionalOnMissingBean
	Plasma organicPlasma(PlasmaProperties plasma, StoreProperties store, ObjectProvider<ChemicalMatcher> matcher,
			ReactionPostProcessor reactions, BeanFactory beans) {
		if (!store.persist().isEmpty() && !beans.containsBean(CellSlice.BEAN_NAME)
				&& beans.getBeanProvider(StoreJournal.class).getIfAvailable() == null) {
			throw PropertyChecks.needsDatabase("organic.store.persist");
		}
		Plasma built = Plasma.builder()
			.replyTimeout(plasma.replyTimeout())
			.maxNesting(plasma.maxNesting())
			.maxPendingEmits(plasma.maxPendingEmits())
			.maxOpenJoins(plasma.maxOpenJoins())
			.throwOnMissingHandler(plasma.throwOnMissingHandler())
			.missingHandlersChemical(
					StringUtils.hasText(plasma.missingHandlersChemical()) ? plasma.missingHandlersChemical() : null)
			.maxStoreSize(store.maxSize())
			.matcher(matcher.getIfAvailable())
			.executor(new ApplicationExecutor(beans))
			.build();
		// Also done for every Plasma bean, but not for one that another post-processor
		// asks for early.
		reactions.hold(built);
		return built;
	}

	@Bean
	DnaTree organicDna(ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans) {
		return Nucleus.requireResolved(DnaReader.read(environment, DnaBinding.Context.of(beans)), beans);
	}

	@Bean
	Placements organicPlacements(DnaTree organicDna) {
		return new Placements(organicDna);
	}

	@Bean(DnaArguments.BEAN_NAME)
	DnaArguments organicDnaArguments(Placements placements, ConfigurableListableBeanFactory beans) {
		return new DnaArguments(placements, beans);
	}

	@Bean
	ChemicalJson organicJson(ObjectProvider<JsonMapper> mapper, ConfigurableListableBeanFactory beans) {
		return new ChemicalJson(() -> mapper.getIfUnique(JsonMapper::shared), beans);
	}

	@Bean
	ParameterChecks organicParameterChecks(ChemicalJson json, ObjectProvider<StoreJournal> journal,
			CellProperties cell) {
		return new ParameterChecks(json, journal, cell.strict());
	}

	@Bean
	PatternChecks organicPatternChecks(ApplicationContext context, CellProperties cell, DnaTree organicDna) {
		PatternChecks checks = new PatternChecks(context, cell.strict());
		organicDna.patternsRead()
			.onRead((place, pattern) -> checks.checkIfStarting(PatternOwner.of(place, List.of(pattern))));
		return checks;
	}

	@Bean
	JacksonModule organicJacksonModule() {
		return ChemicalModule.create();
	}

	@Bean
	CellLifecycle organicCellLifecycle(Plasma plasma, ConfigurableListableBeanFactory beans) {
		return new CellLifecycle(plasma, beans);
	}

	@Bean
	@Lazy
	Transactions organicTransactions(ListableBeanFactory beans) {
		return Transactions.of(beans);
	}

	@Bean
	CellTime organicTime(Plasma plasma) {
		return PlasmaParts.of(plasma).time();
	}

	/** It stops before the queue, which then runs what was due. */
	@Bean
	MemoryWaits organicMemoryWaits(AsyncProperties async, CellTime time) {
		return new MemoryWaits(time, new BareThreads("organic-waits-").pool(1), async.maxWaits(), AsyncQueue.PHASE + 1);
	}

	@Bean
	AsyncQueue organicAsyncQueue(AsyncProperties async, ObjectProvider<TaskDecorator> decorators, CellTime time,
			BeanFactory beans) {
		ApplicationExecutor executor = new ApplicationExecutor(beans);
		return new AsyncQueue(new AsyncQueue.Limits(async.queueCapacity(), async.concurrency(), async.emitTimeout()),
				executor, executor.decorator(decorators.orderedStream().toList()), time);
	}

	@Bean
	DeliveryPolicies organicDeliveryPolicies(Environment environment, OutboxProperties outbox, CellProperties cell,
			ConfigurableApplicationContext context) {
		return new DeliveryPolicies(environment, outbox.retry().backoff(), cell.strict(),
				context.containsBean(CellSlice.BEAN_NAME),
				new DeclaredBeans(context.getBeanFactory(), PackageScan.of(context)));
	}

	@Bean
	SenderParameter organicSenderParameter(Plasma plasma) {
		return new SenderParameter(PlasmaParts.of(plasma).calls());
	}

	@Bean
	OrganelleRoster organicRoster(ConfigurableListableBeanFactory beans, Placements placements, Plasma plasma,
			CellProperties cell) {
		PlasmaParts parts = PlasmaParts.of(plasma);
		return new OrganelleRoster(beans, placements, parts.monitor().participants(), parts.types(), cell.strict());
	}

	@Bean
	OnDemandBranches organicCell(ConfigurableListableBeanFactory beans, Placements placements, OrganelleRoster roster,
			Plasma plasma) {
		return new OnDemandBranches(beans, placements, roster, plasma);
	}

}
