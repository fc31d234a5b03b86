package dev.organic.autoconfigure;

import java.util.Map;
import java.util.Optional;
import java.util.Set;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdviceAdapter;

import dev.organic.actuate.internal.Cascades;
import dev.organic.actuate.internal.ChemicalsEndpoint;
import dev.organic.actuate.internal.ChemicalsWebExtension;
import dev.organic.actuate.internal.CsrfHeaders;
import dev.organic.actuate.internal.Explainer;
import dev.organic.actuate.internal.GeneBodyAdvice;
import dev.organic.actuate.internal.GenesEndpoint;
import dev.organic.actuate.internal.GenesWebExtension;
import dev.organic.actuate.internal.MicroscopeEndpoint;
import dev.organic.actuate.internal.OutboxAccess;
import dev.organic.actuate.internal.OutboxEndpoint;
import dev.organic.actuate.internal.OutboxHealthIndicator;
import dev.organic.actuate.internal.OutboxWebExtension;
import dev.organic.actuate.internal.PlasmaEndpoint;
import dev.organic.actuate.internal.PlasmaWebExtension;
import dev.organic.actuate.internal.ReactiveWrites;
import dev.organic.actuate.internal.SentMembers;
import dev.organic.actuate.internal.ValueMasking;
import dev.organic.actuate.internal.WaitReport;
import dev.organic.cell.internal.OrganelleRoster;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.gene.Genes;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.reaction.internal.ReactionPostProcessor;

/** Registers the Actuator's endpoints, each where it is exposed. */
@AutoConfiguration(after = { OrganicAutoConfiguration.class, OrganicOutboxAutoConfiguration.class,
		OrganicGeneAutoConfiguration.class })
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean(ReactionPostProcessor.class)
public final class OrganicEndpointAutoConfiguration {

	OrganicEndpointAutoConfiguration() {
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnAvailableEndpoint(PlasmaEndpoint.class)
	@EnableConfigurationProperties(PlasmaEndpointProperties.class)
	static class PlasmaConfiguration {

		@Bean
		@Lazy(false)
		PlasmaEndpoint organicPlasmaEndpoint(Plasma plasma, OrganelleRoster roster, ObjectProvider<Genes> genes,
				ObjectProvider<Cascades> cascades) {
			return new PlasmaEndpoint(PlasmaParts.of(plasma).monitor(), roster,
					() -> genes.stream().flatMap((each) -> each.list().stream()).toList(), cascades.getIfAvailable());
		}

		@Bean
		@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
		PlasmaWebExtension organicPlasmaWebExtension(PlasmaEndpoint endpoint, Plasma plasma,
				PlasmaEndpointProperties properties, ObjectProvider<SanitizingFunction> functions,
				ObjectProvider<DurableDelivery> durable) {
			PlasmaParts parts = PlasmaParts.of(plasma);
			ValueMasking masking = new ValueMasking(properties.showValues(), properties.roles(),
					functions.orderedStream().toList());
			return new PlasmaWebExtension(endpoint, new WaitReport(parts, masking),
					new Explainer(parts,
							() -> durable.stream().findFirst().map(DurableDelivery::paused).orElseGet(Set::of)),
					masking);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnAvailableEndpoint(endpoint = MicroscopeEndpoint.class, exposure = EndpointExposure.WEB)
	static class MicroscopeConfiguration {

		@Bean
		MicroscopeEndpoint organicMicroscopeEndpoint(ObjectProvider<PathMappedEndpoints> paths,
				ObjectProvider<EndpointAccessResolver> access, Environment environment,
				ObjectProvider<MicroscopeEndpoint.CsrfSource> csrf) {
			return new MicroscopeEndpoint((id) -> paths.getObject().getRootPath(EndpointId.of(id)),
					() -> new OutboxAccess(access.getObject(), environment).missingSettings(),
					() -> csrf.ifAvailable(MicroscopeEndpoint.CsrfSource::addToResponse));
		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(CsrfToken.class)
		@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
		static class ServletCsrfConfiguration {

			@Bean
			CsrfHeaders.ForServlets organicCsrfHeaders() {
				return new CsrfHeaders.ForServlets();
			}

		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(CsrfToken.class)
		@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
		static class ReactiveCsrfConfiguration {

			@Bean
			CsrfHeaders.ForWebFlux organicCsrfFilter(ObjectProvider<PathMappedEndpoints> paths) {
				return new CsrfHeaders.ForWebFlux(
						() -> "/" + paths.getObject().getRootPath(EndpointId.of("microscope")));
			}

		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(Genes.class)
	@ConditionalOnAvailableEndpoint(GenesEndpoint.class)
	@EnableConfigurationProperties(GenesEndpointProperties.class)
	static class GenesConfiguration {

		@Bean
		GenesEndpoint organicGenesEndpoint(Genes genes, GenesEndpointProperties properties,
				ObjectProvider<SanitizingFunction> functions) {
			return new GenesEndpoint(genes,
					new ValueMasking(properties.showValues(), properties.roles(), functions.orderedStream().toList()));
		}

		@Bean
		@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
		GenesWebExtension organicGenesWebExtension(GenesEndpoint endpoint) {
			return new GenesWebExtension(endpoint);
		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(RequestBodyAdviceAdapter.class)
		@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
		static class MvcConfiguration {

			@Bean
			GeneBodyAdvice organicGeneBodyAdvice(ObjectProvider<PathMappedEndpoints> paths) {
				return new GeneBodyAdvice(() -> paths.stream()
					.findFirst()
					.map((mapped) -> mapped.getPath(EndpointId.of("genes")))
					.orElse(null));
			}

		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnAvailableEndpoint(ChemicalsEndpoint.class)
	@EnableConfigurationProperties(ChemicalsEndpointProperties.class)
	static class ChemicalsConfiguration {

		@Bean
		ChemicalsEndpoint organicChemicalsEndpoint(Plasma plasma, ChemicalsEndpointProperties properties,
				ObjectProvider<SanitizingFunction> functions) {
			PlasmaParts parts = PlasmaParts.of(plasma);
			return new ChemicalsEndpoint(parts.stored(), parts.matching(),
					new ValueMasking(properties.showValues(), properties.roles(), functions.orderedStream().toList()));
		}

		@Bean
		@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
		ChemicalsWebExtension organicChemicalsWebExtension(ChemicalsEndpoint endpoint) {
			return new ChemicalsWebExtension(endpoint);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(Outbox.class)
	@ConditionalOnAvailableEndpoint(OutboxEndpoint.class)
	@EnableConfigurationProperties(OutboxEndpointProperties.class)
	static class OutboxConfiguration {

		@Bean
		OutboxEndpoint organicOutboxEndpoint(Outbox outbox, OutboxEndpointProperties properties,
				ObjectProvider<SanitizingFunction> functions) {
			return new OutboxEndpoint(outbox,
					new ValueMasking(properties.showValues(), properties.roles(), functions.orderedStream().toList()));
		}

		@Bean
		@ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
		OutboxWebExtension organicOutboxWebExtension(OutboxEndpoint endpoint,
				ObjectProvider<OutboxWebExtension.Sent> sent) {
			return new OutboxWebExtension(endpoint, sent.getIfAvailable(() -> Map::of));
		}

		@Configuration(proxyBeanMethods = false)
		@ConditionalOnClass(RequestBodyAdviceAdapter.class)
		@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
		static class MvcConfiguration {

			@Bean
			SentMembers organicSentMembers() {
				return new SentMembers();
			}

		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(ConditionalOnEnabledHealthIndicator.class)
	@ConditionalOnBean(Outbox.class)
	@ConditionalOnEnabledHealthIndicator("outbox")
	static class OutboxHealthConfiguration {

		@Bean
		@ConditionalOnMissingBean(name = "outboxHealthIndicator")
		OutboxHealthIndicator outboxHealthIndicator(Outbox outbox) {
			return new OutboxHealthIndicator(outbox);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	static class WebFluxConfiguration {

		@Bean
		ReactiveWrites organicReactiveWrites(ObjectProvider<PathMappedEndpoints> paths,
				ApplicationContext application) {
			boolean onePort = ManagementPortType.get(application.getEnvironment()) == ManagementPortType.SAME;
			SingletonSupplier<Optional<PathMappedEndpoints>> mapped = SingletonSupplier
				.of(() -> paths.stream().findFirst());
			return new ReactiveWrites((id) -> mapped.obtain().map((all) -> all.getPath(EndpointId.of(id))).orElse(null),
					(server) -> onePort || !application.equals(server));
		}

	}

}
