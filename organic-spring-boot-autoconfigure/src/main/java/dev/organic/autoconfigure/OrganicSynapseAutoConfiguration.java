package dev.organic.autoconfigure;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.kafka.core.KafkaTemplate;

import dev.organic.actuate.internal.SynapseEndpoint;
import dev.organic.actuate.internal.SynapseHealthIndicator;
import dev.organic.actuate.internal.SynapseWebExtension;
import dev.organic.actuate.internal.ValueMasking;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.synapse.DeadLetters;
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
	Synapses organicSynapses(ListableBeanFactory beans, Environment environment) {
		return new Synapses(beans, environment);
	}

	@Bean
	DeadLetters organicDeadLetters(Synapses synapses) {
		return synapses.deadLetters();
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

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(MeterBinder.class)
	@ConditionalOnBooleanProperty(name = "organic.metrics.enabled", matchIfMissing = true)
	static class MetricsConfiguration {

		@Bean
		MeterBinder organicSynapseMetrics(Synapses synapses) {
			return (registry) -> synapses.onChannel((channel, count) -> {
				FunctionCounter.builder("organic.synapse.dead", count, LongAdder::sum)
					.tag("channel", channel)
					.description("Records that this instance has made dead letters")
					.register(registry);
				TimeGauge.builder("organic.synapse.lag", () -> synapses.lagMillis(channel), TimeUnit.MILLISECONDS)
					.tag("channel", channel)
					.description("Age of the oldest event that this instance has yet to handle")
					.register(registry);
			});
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
	static class ActuatorConfiguration {

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnAvailableEndpoint(SynapseEndpoint.class)
		@EnableConfigurationProperties(SynapseEndpointProperties.class)
		static class EndpointConfiguration {

			@Bean
			SynapseEndpoint organicSynapseEndpoint(Synapses synapses, SynapseEndpointProperties properties,
					ObjectProvider<SanitizingFunction> functions) {
				return new SynapseEndpoint(synapses.deadLetters(), new ValueMasking(properties.showValues(),
						properties.roles(), functions.orderedStream().toList()));
			}

			@Bean
			@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
			SynapseWebExtension organicSynapseWebExtension(SynapseEndpoint endpoint) {
				return new SynapseWebExtension(endpoint);
			}

		}

	}

}
