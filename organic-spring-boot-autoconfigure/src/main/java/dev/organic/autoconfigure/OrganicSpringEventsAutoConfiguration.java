package dev.organic.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.SpringEventBridge;
import dev.organic.reaction.internal.check.PatternChecks;

/**
 * Connects Spring's application events with the plasma, where
 * {@code organic.spring-events} asks for it.
 */
@AutoConfiguration(after = OrganicAutoConfiguration.class)
@ConditionalOnBean(ReactionPostProcessor.class)
@ConditionalOnPatterns("organic.spring-events")
@EnableConfigurationProperties(SpringEventsProperties.class)
public final class OrganicSpringEventsAutoConfiguration {

	OrganicSpringEventsAutoConfiguration() {
	}

	@Bean
	@Lazy(false)
	SpringEventBridge organicSpringEventBridge(Plasma plasma, ApplicationContext context,
			SpringEventsProperties properties, PatternChecks checks) {
		return new SpringEventBridge(plasma, context,
				PropertyChecks.patterns("organic.spring-events.in", properties.in(), context.getEnvironment(), checks),
				PropertyChecks.patterns("organic.spring-events.out", properties.out(), context.getEnvironment(),
						checks));
	}

}
