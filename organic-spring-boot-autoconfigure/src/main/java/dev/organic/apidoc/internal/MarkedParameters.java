package dev.organic.apidoc.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.Map;

import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.Parameter;
import org.jspecify.annotations.Nullable;

import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedMethod;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.http.HttpHeaders;
import org.springframework.web.bind.annotation.CookieValue;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.multipart.MultipartFile;

import dev.organic.plasma.internal.monitor.MethodInfo;

/** Describes the parameters of a reaction that have Spring MVC's annotations. */
record MarkedParameters(Operation operation, OpenApiSchemas schemas) {

	private static final Map<Class<? extends Annotation>, String> PLACES = Map.of(PathVariable.class, "path",
			RequestParam.class, "query", RequestHeader.class, "header", CookieValue.class, "cookie", RequestPart.class,
			"part");

	void describe(MethodInfo method) {
		Schema<?> parts = schemas.of("object");
		for (MethodParameter parameter : new AnnotatedMethod(method.method()).getMethodParameters()) {
			parameter.initParameterNameDiscovery(new DefaultParameterNameDiscoverer());
			Type type = parameter.nestedIfOptional().getNestedGenericParameterType();
			if (parameter.hasParameterAnnotation(RequestBody.class)) {
				body(schemas.content(type));
			}
			PLACES.forEach((annotation, place) -> {
				MergedAnnotation<?> marked = MergedAnnotations.from(parameter.getParameterAnnotations())
					.get(annotation);
				if (!marked.isPresent() || (marked.getString("name").isEmpty() && isAllOfThem(parameter))) {
					return;
				}
				String name = marked.getString("name").isEmpty() ? parameter.getParameterName()
						: marked.getString("name");
				if (place.equals("part") || parameter.getParameterType() == MultipartFile.class) {
					parts.addProperty(name, schemas.inline(type));
				}
				else {
					add(new Parameter().in(place)
						.name(name)
						.schema(schemas.inline(type))
						.required(place.equals("path") || (marked.getBoolean("required") && !parameter.isOptional()
								&& marked.hasDefaultValue("defaultValue"))));
				}
			});
		}
		if (parts.getProperties() != null) {
			body(OpenApiSchemas.content("multipart/form-data", parts));
		}
	}

	private static boolean isAllOfThem(MethodParameter parameter) {
		return Map.class.isAssignableFrom(parameter.getParameterType())
				|| parameter.getParameterType() == HttpHeaders.class;
	}

	/**
	 * It takes the place of a namesake. A variable that this route's path lacks is left
	 * out.
	 */
	private void add(Parameter parameter) {
		boolean known = operation.getParameters() != null && operation.getParameters()
			.removeIf(
					(other) -> other.getIn().equals(parameter.getIn()) && other.getName().equals(parameter.getName()));
		if (known || !parameter.getIn().equals("path")) {
			operation.addParametersItem(parameter);
		}
	}

	private void body(@Nullable Content content) {
		if (content != null) {
			operation.requestBody(new io.swagger.v3.oas.models.parameters.RequestBody().content(content));
		}
	}

}
