package dev.organic.autoconfigure;

import java.util.function.Supplier;

import jakarta.servlet.ServletContext;
import org.springdoc.core.customizers.GlobalOpenApiCustomizer;

import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.annotation.RegisterReflection;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

import dev.organic.apidoc.internal.ApiNotes;
import dev.organic.apidoc.internal.RouteOperations;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.dna.internal.Placements;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.web.HttpMembrane;
import dev.organic.web.internal.MvcComponents;
import dev.organic.web.internal.RouteAdapter;
import dev.organic.web.internal.RouteMappings;
import dev.organic.web.internal.RouteTable;

/**
 * Lets an {@link HttpMembrane} serve routes in a Spring MVC application, and describes
 * them where springdoc is present.
 */
@AutoConfiguration(after = OrganicAutoConfiguration.class)
@ConditionalOnClass(RequestMappingHandlerMapping.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(ReactionPostProcessor.class)
public final class OrganicWebAutoConfiguration {

	OrganicWebAutoConfiguration() {
	}

	@Configuration(proxyBeanMethods = false)
	@RegisterReflection(classNames = "dev.organic.web.internal.RouteHandler",
			memberCategories = MemberCategory.INVOKE_DECLARED_METHODS)
	static class RoutesConfiguration {

		@Bean
		RouteTable organicRoutes(BeanFactory beans, ObjectProvider<ServletContext> servlet, Placements placements,
				Environment environment) {
			// A request knows the context path that a proxy has forwarded.
			Supplier<String> contextPath = () -> (RequestContextHolder
				.getRequestAttributes() instanceof ServletRequestAttributes current)
						? current.getRequest().getContextPath() : servlet.getObject().getContextPath();
			return new RouteTable(
					new RouteMappings(SingletonSupplier
						.of(() -> beans.getBean("requestMappingHandlerMapping", RequestMappingHandlerMapping.class))),
					placements, contextPath, environment.getProperty("spring.mvc.servlet.path", ""));
		}

		@Bean
		MvcComponents organicMvcComponents(ApplicationContext context, ChemicalJson json) {
			return new MvcComponents(context, json);
		}

		@Bean
		RouteAdapter organicGateway(RouteTable table, MvcComponents mvc, Plasma plasma) {
			return new RouteAdapter(table, mvc, plasma);
		}

		@Bean
		ApiNotes organicApiNotes(RouteTable table, ObjectProvider<RequestMappingHandlerMapping> mappings) {
			return new ApiNotes(table, mappings);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(GlobalOpenApiCustomizer.class)
	static class SpringdocConfiguration {

		@Bean
		RouteOperations organicRouteOperations(RouteTable table, Plasma plasma, ApiNotes notes, MvcComponents mvc) {
			return new RouteOperations(table, PlasmaParts.of(plasma).monitor(), notes, mvc);
		}

	}

}
