package dev.organic.web.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpMethod;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.servlet.mvc.condition.RequestCondition;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

import dev.organic.dna.internal.WiringException;

/** Keeps routes among the application's request mappings, beside its controllers. */
public record RouteMappings(Supplier<RequestMappingHandlerMapping> mapping) {

	void add(MountedRoute route, int place) {
		RequestMappingInfo.BuilderConfiguration options = mapping.get().getBuilderConfiguration();
		String path = route.pattern().getPatternString();
		// Whatever takes GET takes HEAD, and naming it would beat a more specific path.
		RequestMethod[] methods = route.methods()
			.stream()
			.filter((method) -> !method.equals(HttpMethod.HEAD) || !route.methods().contains(HttpMethod.GET))
			.map(RequestMethod::resolve)
			.toArray(RequestMethod[]::new);
		RequestMappingInfo info = RequestMappingInfo
			.paths(mapping.get().usesPathPatterns() ? path : path.replaceFirst("\\{\\*[^}]*}", "**"))
			.methods(methods)
			.customCondition(new Written(route.name(), place))
			.options(options)
			.build();
		mapping.get().registerMapping(info, new RouteHandler(route), RouteHandler.SERVE);
	}

	void remove(List<MountedRoute> routes) {
		mapping.get().getHandlerMethods().forEach((info, method) -> {
			if (method.getBean() instanceof RouteHandler handler && routes.contains(handler.route)) {
				mapping.get().unregisterMapping(info);
			}
		});
	}

	/** Refuses a route that takes the same requests as a controller. */
	void check(List<MountedRoute> routes) {
		Map<String, List<MountedRoute>> byShape = routes.stream()
			.collect(Collectors.groupingBy((route) -> PathTemplates.shape(route.pattern().getPatternString())));
		mapping.get().getHandlerMethods().forEach((info, method) -> {
			for (String path : (method.getBean() instanceof RouteHandler) ? Set.<String>of()
					: info.getPatternValues()) {
				for (MountedRoute route : byShape.getOrDefault(PathTemplates.shape(path), List.of())) {
					if (info.getMethodsCondition().isEmpty() || info.getMethodsCondition()
						.getMethods()
						.stream()
						.anyMatch((each) -> route.methods().contains(each.asHttpMethod()))) {
						throw new WiringException(
								route.where() + " takes the same requests as the controller method " + method + ".",
								"Give them different paths or methods.");
					}
				}
			}
		});
	}

	/**
	 * Among equally specific paths the route that was written first wins, where Spring
	 * would fail the request. No route serves an error page.
	 */
	private record Written(String name, int place) implements RequestCondition<Written> {

		@Override
		public Written combine(Written other) {
			return other;
		}

		@Override
		public @Nullable Written getMatchingCondition(HttpServletRequest request) {
			return (request.getDispatcherType() != DispatcherType.ERROR) ? this : null;
		}

		@Override
		public int compareTo(Written other, HttpServletRequest request) {
			return Integer.compare(place, other.place);
		}

		@Override
		public String toString() {
			return "route " + name;
		}

	}

}
