package dev.organic.reaction.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.EventObject;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedMethod;

/**
 * Tells the parameters that take a part of an HTTP request from those that take a
 * chemical.
 */
final class RequestParameters {

	/**
	 * Spring MVC's own annotations and classes. By these a route's reaction also starts
	 * in a test that has no web layer.
	 */
	private static final Pattern KNOWN = Pattern
		.compile("jakarta\\.servlet\\..*" + "|org\\.springframework\\.(web|http|ui|security|data\\.domain)\\..*"
				+ "|org\\.springframework\\.validation\\.(Errors|BindingResult)"
				+ "|java\\.\\w+\\.(Principal|Locale|TimeZone|ZoneId|InputStream|OutputStream|Reader|Writer)");

	private final ObjectProvider<RequestResolvers> resolvers;

	RequestParameters(ObjectProvider<RequestResolvers> resolvers) {
		this.resolvers = resolvers;
	}

	/**
	 * Picks among the parameters that could take a chemical. A join has none of a
	 * request's. A lone class stays the chemical's parameter, so that any emit can fill
	 * it; a request fills it as Spring MVC would all the same.
	 */
	List<Integer> among(List<Integer> positions, Method method, int patterns) {
		if (patterns > 1 || positions.isEmpty() || (positions.size() == 1
				&& (patterns == 0 || ChemicalParameter.isMadeOfFields(method.getParameterTypes()[positions.get(0)])))) {
			return List.of();
		}
		MethodParameter[] parameters = new AnnotatedMethod(method).getMethodParameters();
		List<Integer> found = positions.stream()
			.filter((i) -> isKnown(parameters[i]) || isResolved(parameters[i], patterns))
			.toList();
		return (patterns == 0 && found.size() == positions.size()) ? List.of() : found;
	}

	private static boolean isKnown(MethodParameter parameter) {
		return Stream
			.concat(Stream.of(parameter.getParameterType()),
					Arrays.stream(parameter.getParameterAnnotations()).map(Annotation::annotationType))
			.anyMatch((type) -> KNOWN.matcher(type.getName()).matches() && !EventObject.class.isAssignableFrom(type));
	}

	/** With no pattern, two plain classes are a join. */
	private boolean isResolved(MethodParameter parameter, int patterns) {
		boolean possible = parameter.hasParameterAnnotations()
				|| (patterns > 0 && ChemicalParameter.isMadeOfFields(parameter.getParameterType()));
		RequestResolvers mvc = possible ? resolvers.getIfAvailable() : null;
		return mvc != null && mvc.resolves(parameter);
	}

}
