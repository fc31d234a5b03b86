package dev.organic.autoconfigure;

import java.time.Clock;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

import dev.organic.cell.internal.CellSlice;
import dev.organic.cell.internal.ParentCell;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.dna.internal.Placements;
import dev.organic.gene.Genes;
import dev.organic.gene.internal.GeneDeliveries;
import dev.organic.gene.internal.GeneTable;
import dev.organic.gene.internal.Genome;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.time.CellTime;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.check.PatternChecks;

/** Runs the genes of DNA, and offers the {@link Genes} bean. */
@AutoConfiguration(after = { OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class })
@ConditionalOnBean(ReactionPostProcessor.class)
@EnableConfigurationProperties(GeneProperties.class)
public final class OrganicGeneAutoConfiguration {

	OrganicGeneAutoConfiguration() {
	}

	@Bean
	Genome organicGenes(Plasma plasma, Placements placements, GeneProperties properties,
			ObjectProvider<GeneTable> tables, ObjectProvider<Clock> clock, CellTime time, PatternChecks checks,
			ConfigurableListableBeanFactory beans) {
		GeneTable table = tables.getIfAvailable();
		if (properties.persist() && table == null && !beans.containsSingleton(CellSlice.BEAN_NAME)) {
			throw PropertyChecks.needsDatabase("organic.genes.persist");
		}
		return new Genome(plasma, placements, table, time.shifted(clock.getIfUnique(Clock::systemUTC)),
				new GeneDeliveries(beans.getBeanProvider(DurableDelivery.class)::getIfAvailable,
						() -> beans.getBean(MemoryWaits.class), () -> beans.getBean(AsyncQueue.class),
						() -> beans.getBean(Transactions.class)),
				checks,
				ParentCell.sharedBy(beans)
					.map((parent) -> parent.beans().getBeanProvider(Genome.class).getIfAvailable())
					.orElse(null));
	}

}
