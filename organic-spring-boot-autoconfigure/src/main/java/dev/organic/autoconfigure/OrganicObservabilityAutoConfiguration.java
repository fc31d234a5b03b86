package dev.organic.autoconfigure;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

import dev.organic.actuate.internal.Cascades;
import dev.organic.actuate.internal.HopLog;
import dev.organic.actuate.internal.MdcCarrier;
import dev.organic.actuate.internal.ObservingInterceptor;
import dev.organic.actuate.internal.OrganicMetrics;
import dev.organic.actuate.internal.OutboxMetrics;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.WiringStep;

/** Adds metrics, observations and traces, each where it is asked for. */
@AutoConfiguration(after = { OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class },
		afterName = "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration")
@ConditionalOnBean(ReactionPostProcessor.class)
@EnableConfigurationProperties(TraceProperties.class)
public final class OrganicObservabilityAutoConfiguration {

	OrganicObservabilityAutoConfiguration() {
	}

	@Bean
	@ConditionalOnBooleanProperty("organic.trace.enabled")
	Cascades organicCascades(TraceProperties trace) {
		return new Cascades(trace.size());
	}

	/**
	 * From the outside in: the MDC is in place before a span adds to it, and the log line
	 * has both.
	 */
	@Bean
	WiringStep organicInterceptors(Plasma plasma, Environment environment, ObjectProvider<Cascades> cascades,
			ObjectProvider<ObservationRegistry> registry) {
		return () -> {
			PlasmaMonitor monitor = PlasmaParts.of(plasma).monitor();
			if (environment.getProperty("organic.observations.enabled", Boolean.class, false)) {
				if (ClassUtils.isPresent("org.slf4j.MDC", getClass().getClassLoader())) {
					monitor.intercept(new MdcCarrier());
				}
				monitor.intercept(new ObservingInterceptor(() -> registry.getIfUnique(() -> ObservationRegistry.NOOP)));
			}
			cascades.ifAvailable(monitor::intercept);
			if (HopLog.isWanted() || cascades.getIfAvailable() != null) {
				monitor.intercept(new HopLog());
			}
		};
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(MeterRegistry.class)
	@ConditionalOnBean(MeterRegistry.class)
	@ConditionalOnBooleanProperty(name = "organic.metrics.enabled", matchIfMissing = true)
	static class MetricsConfiguration {

		@Bean
		@Lazy(false)
		OrganicMetrics organicMetrics(Plasma plasma, AsyncQueue queue, MemoryWaits waits) {
			PlasmaParts parts = PlasmaParts.of(plasma);
			return new OrganicMetrics(parts.monitor(), parts.stored(), parts.pendingEmits(), queue, waits);
		}

		@Bean
		@Lazy(false)
		@ConditionalOnBean(Outbox.class)
		OutboxMetrics organicOutboxMetrics(Outbox outbox, ObjectProvider<DurableDelivery> delivery) {
			return new OutboxMetrics(outbox,
					(listener) -> delivery.ifAvailable((durable) -> durable.onReaction(listener)));
		}

	}

}
