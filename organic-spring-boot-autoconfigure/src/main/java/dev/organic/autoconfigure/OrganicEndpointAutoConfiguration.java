package dev.organic.autoconfigure;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

import dev.organic.actuate.internal.ChemicalsEndpoint;
import dev.organic.actuate.internal.ChemicalsWebExtension;
import dev.organic.actuate.internal.Masking;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.internal.ReactionPostProcessor;

/** Registers the Actuator's endpoints, each where it is exposed. */
@AutoConfiguration(after = OrganicAutoConfiguration.class)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean(ReactionPostProcessor.class)
public final class OrganicEndpointAutoConfiguration {

	OrganicEndpointAutoConfiguration() {
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnAvailableEndpoint(ChemicalsEndpoint.class)
	@EnableConfigurationProperties(ChemicalsEndpointProperties.class)
	static class ChemicalsConfiguration {

		@Bean
		ChemicalsEndpoint organicChemicalsEndpoint(Plasma plasma, ChemicalsEndpointProperties properties,
				ObjectProvider<SanitizingFunction> functions) {
			return new ChemicalsEndpoint(plasma,
					new Masking(properties.showValues(), properties.roles(), functions.orderedStream().toList()));
		}

		@Bean
		@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
		ChemicalsWebExtension organicChemicalsWebExtension(ChemicalsEndpoint endpoint) {
			return new ChemicalsWebExtension(endpoint);
		}

	}

}
