package dev.organic.autoconfigure;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.kafka.core.KafkaTemplate;

import dev.organic.actuate.internal.SynapseHealthIndicator;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.synapse.KafkaSynapse;
import dev.organic.synapse.internal.SharedReadiness;
import dev.organic.synapse.internal.Synapses;

/**
 * Lets a {@link KafkaSynapse} run where the application has Kafka. Nothing connects
 * unless DNA names one.
 */
@AutoConfiguration(after = OrganicAutoConfiguration.class, before = ApplicationAvailabilityAutoConfiguration.class)
@ConditionalOnClass(KafkaTemplate.class)
@ConditionalOnBean(ReactionPostProcessor.class)
public final class OrganicSynapseAutoConfiguration {

	OrganicSynapseAutoConfiguration() {
	}

	@Bean
	Synapses organicSynapses(BeanFactory beans, Environment environment) {
		return new Synapses(beans, environment);
	}

	@Bean
	@ConditionalOnMissingBean(ApplicationAvailability.class)
	SharedReadiness applicationAvailability(Synapses synapses) {
		return new SharedReadiness(synapses);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(ConditionalOnEnabledHealthIndicator.class)
	@ConditionalOnEnabledHealthIndicator("synapse")
	static class HealthConfiguration {

		@Bean
		@ConditionalOnMissingBean(name = "synapseHealthIndicator")
		SynapseHealthIndicator synapseHealthIndicator(Synapses synapses) {
			return new SynapseHealthIndicator(synapses);
		}

	}

}
