package dev.organic.web.internal;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * The application's own request mappings. Functional routes are asked before them, so the
 * membrane must give way by itself.
 */
public final class ControllerMappings {

	private final SingletonSupplier<List<Mapping>> mappings;

	public ControllerMappings(ObjectProvider<RequestMappingHandlerMapping> handlers) {
		this.mappings = SingletonSupplier.of(() -> handlers.stream()
			.flatMap((handler) -> handler.getHandlerMethods().entrySet().stream())
			.flatMap((entry) -> entry.getKey()
				.getPatternValues()
				.stream()
				.map((path) -> new Mapping(PathPatternParser.defaultInstance.parse(path),
						entry.getKey()
							.getMethodsCondition()
							.getMethods()
							.stream()
							.map(RequestMethod::asHttpMethod)
							.collect(Collectors.toSet()),
						entry.getValue().toString())))
			.toList());
	}

	@Nullable String withShapeOf(MountedRoute route) {
		String shape = PathTemplates.shape(route.pattern().getPatternString());
		return mappings.obtain()
			.stream()
			.filter((mapping) -> PathTemplates.shape(mapping.pattern().getPatternString()).equals(shape)
					&& route.methods().stream().anyMatch(mapping::takes))
			.map(Mapping::name)
			.findFirst()
			.orElse(null);
	}

	/**
	 * Whether a controller takes a request, with a path more specific than the given one,
	 * if any.
	 */
	boolean take(HttpMethod method, PathContainer path, @Nullable PathPattern rival) {
		for (Mapping mapping : mappings.obtain()) {
			if (mapping.takes(method) && mapping.pattern().matches(path)
					&& (rival == null || PathPattern.SPECIFICITY_COMPARATOR.compare(mapping.pattern(), rival) < 0)) {
				return true;
			}
		}
		return false;
	}

	Stream<HttpMethod> methodsAt(PathContainer path) {
		return mappings.obtain()
			.stream()
			.filter((mapping) -> mapping.pattern().matches(path))
			.flatMap((mapping) -> mapping.methods().stream());
	}

	private record Mapping(PathPattern pattern, Set<HttpMethod> methods, String name) {

		boolean takes(HttpMethod method) {
			return methods.isEmpty() || HttpMethods.cover(methods, method);
		}

	}

}
