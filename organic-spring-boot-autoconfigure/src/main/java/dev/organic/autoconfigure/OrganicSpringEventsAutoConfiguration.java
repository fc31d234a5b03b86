package dev.organic.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.type.AnnotatedTypeMetadata;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.SpringEventBridge;

/**
 * Connects Spring's application events with the plasma, where
 * {@code organic.spring-events} asks for it.
 */
@AutoConfiguration(after = OrganicAutoConfiguration.class)
@ConditionalOnBean(ReactionPostProcessor.class)
@Conditional(OrganicSpringEventsAutoConfiguration.OnConfigured.class)
@EnableConfigurationProperties(SpringEventsProperties.class)
public final class OrganicSpringEventsAutoConfiguration {

	OrganicSpringEventsAutoConfiguration() {
	}

	@Bean
	@Lazy(false)
	SpringEventBridge organicSpringEventBridge(Plasma plasma, ApplicationContext context,
			SpringEventsProperties properties) {
		return new SpringEventBridge(plasma, context,
				Settings.patterns("organic.spring-events.in", properties.in(), context.getEnvironment()),
				Settings.patterns("organic.spring-events.out", properties.out(), context.getEnvironment()));
	}

	/** Without the bridge, no application event pays for it. */
	static final class OnConfigured extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			boolean set = Binder.get(context.getEnvironment())
				.bind("organic.spring-events", Bindable.mapOf(String.class, Object.class))
				.isBound();
			return new ConditionOutcome(set, "organic.spring-events is " + (set ? "set" : "not set"));
		}

	}

}
