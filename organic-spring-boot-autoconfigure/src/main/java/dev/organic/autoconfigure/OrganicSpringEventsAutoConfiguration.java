package dev.organic.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

import dev.organic.cell.internal.ParentCell;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.SpringEventBridge;
import dev.organic.reaction.internal.SpringEventListener;
import dev.organic.reaction.internal.check.PatternChecks;

/** Connects Spring's application events with the plasma. */
@AutoConfiguration(after = OrganicAutoConfiguration.class)
@ConditionalOnBean(ReactionPostProcessor.class)
@EnableConfigurationProperties(SpringEventsProperties.class)
public final class OrganicSpringEventsAutoConfiguration {

	OrganicSpringEventsAutoConfiguration() {
	}

	@Bean
	SpringEventListener organicSpringEventListener(ConfigurableApplicationContext context,
			SpringEventsProperties properties) {
		return new SpringEventListener(context, !properties.in().isEmpty(), properties.byClass(),
				ParentCell.sharedBy(context.getBeanFactory())
					.map((parent) -> parent.beans().getBeanProvider(SpringEventListener.class).getIfAvailable())
					.orElse(null));
	}

	@Bean
	@Lazy(false)
	SpringEventBridge organicSpringEventBridge(Plasma plasma, ConfigurableApplicationContext context,
			SpringEventsProperties properties, CellProperties cell, PatternChecks checks,
			ReactionPostProcessor reactions) {
		Environment environment = context.getEnvironment();
		return new SpringEventBridge(plasma, context,
				new SpringEventBridge.Settings(
						PropertyChecks.patterns("organic.spring-events.in", properties.in(), environment, checks),
						PropertyChecks.patterns("organic.spring-events.out", properties.out(), environment, checks),
						properties.byClass(), cell.strict()),
				reactions.takenClasses());
	}

}
