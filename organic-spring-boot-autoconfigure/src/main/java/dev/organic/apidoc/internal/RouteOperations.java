package dev.organic.apidoc.internal;

import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.oas.models.parameters.RequestBody;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.responses.ApiResponses;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.customizers.GlobalOpenApiCustomizer;

import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotatedMethod;
import org.springframework.http.HttpStatus;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.ResponseStatus;

import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.internal.RequestResolvers;
import dev.organic.web.internal.PathTemplates;
import dev.organic.web.internal.RouteCatalog;

/**
 * Adds the routes of DNA to springdoc's document, and then the notes to every operation
 * in it.
 */
public final class RouteOperations implements GlobalOpenApiCustomizer {

	private static final Set<String> NOT_INPUT = Set.of("params", "states", "headers", "cookies", "rest");

	private final RouteCatalog routes;

	private final PlasmaMonitor monitor;

	private final ApiNotes notes;

	private final RequestResolvers resolvers;

	public RouteOperations(RouteCatalog routes, PlasmaMonitor monitor, ApiNotes notes, RequestResolvers resolvers) {
		this.resolvers = resolvers;
		this.routes = routes;
		this.monitor = monitor;
		this.notes = notes;
	}

	@Override
	public void customise(OpenAPI document) {
		document.setPaths(Objects.requireNonNullElseGet(document.getPaths(), io.swagger.v3.oas.models.Paths::new));
		OpenApiSchemas schemas = new OpenApiSchemas(document);
		for (RouteCatalog.Entry route : routes.entries()) {
			String path = PathTemplates.replace(route.path(), (variable) -> "{" + variable.name() + "}",
					UnaryOperator.identity());
			PathItem item = document.getPaths().computeIfAbsent(path, (key) -> new PathItem());
			for (String method : route.methods()) {
				Operation operation = operation(route, method, path, schemas);
				Operation other = item.readOperationsMap().get(PathItem.HttpMethod.valueOf(method));
				if (other == null) {
					item.operation(PathItem.HttpMethod.valueOf(method), operation);
				}
				else {
					// OpenAPI has no way to tell paths apart by a regular expression.
					other.setDescription((Objects.requireNonNullElse(other.getDescription(), "") + "\n\nRoute `"
							+ route.name() + "` takes `" + route.path() + "`. "
							+ Objects.requireNonNullElse(operation.getDescription(), ""))
						.strip());
				}
			}
		}
		List<Samples.Sample> samples = notes.samples().all();
		document.getPaths().forEach((path, item) -> item.readOperationsMap().forEach((method, operation) -> {
			List<String> texts = notes.descriptions(method.name(), path);
			if (!texts.isEmpty()) {
				operation.setDescription(Stream.concat(texts.stream(), Stream.ofNullable(operation.getDescription()))
					.collect(Collectors.joining("\n\n")));
			}
			schemas.learn(operation,
					samples.stream()
						.filter((sample) -> sample.method().equals(method.name())
								&& ApiNotes.shape(sample.path()).equals(ApiNotes.shape(path)))
						.toList());
		}));
	}

	private Operation operation(RouteCatalog.Entry route, String method, String path, OpenApiSchemas schemas) {
		String type = route.emit();
		List<ReactionInfo> handlers = monitor.reactions()
			.stream()
			.filter((reaction) -> type != null && reaction.takes(type) && !reaction.takes(PatternScope.UNNAMED))
			.toList();
		List<String> names = handlers.stream().map(ReactionInfo::id).toList();
		Operation operation = new Operation()
			.operationId(route.name() + ((route.methods().size() > 1) ? "-" + method.toLowerCase(Locale.ROOT) : ""))
			.summary(route.name())
			.addTagsItem(route.membrane());
		String description = (route.guards().isEmpty() ? "" : "Guards: " + quoted(route.guards()) + ". ")
				+ ((type != null) ? "Emits `" + type + "`" + (names.isEmpty() ? "." : " to " + quoted(names) + ".")
						: "");
		operation.description(description.isEmpty() ? null : description.strip())
			.extensions(new LinkedHashMap<>(Map.of("x-guards", route.guards(), "x-handlers", names)));
		List<MethodInfo> types = handlers.stream().map(ReactionInfo::method).filter(Objects::nonNull).toList();
		input(operation, route, method, path,
				types.stream().map(this::recordOf).filter(Objects::nonNull).findFirst().orElse(null), schemas);
		types.forEach(new MarkedParameters(operation, schemas)::describe);
		Type answer = types.stream()
			.map(MethodInfo::answer)
			.filter((each) -> each != void.class)
			.findFirst()
			.orElse(null);
		int status = (route.status() != 200) ? route.status()
				: types.stream()
					.flatMap((each) -> Stream.of(each.method(), ClassUtils.getUserClass(each.bean())))
					.map((element) -> AnnotatedElementUtils.findMergedAnnotation(element, ResponseStatus.class))
					.filter(Objects::nonNull)
					.map((marked) -> marked.code().value())
					.findFirst()
					.orElse((answer == null && !types.isEmpty()) ? 204 : 200);
		HttpStatus known = HttpStatus.resolve(status);
		return operation.responses(new ApiResponses().addApiResponse(Integer.toString(status),
				new ApiResponse().description((known != null) ? known.getReasonPhrase() : "")
					.content((answer != null) ? schemas.content(answer) : null)));
	}

	/** Returns the class that a method has filled by name, if any. */
	private @Nullable Type recordOf(MethodInfo method) {
		MethodParameter[] parameters = new AnnotatedMethod(method.method()).getMethodParameters();
		return method.fromRequest()
			.stream()
			.map((i) -> parameters[i])
			.filter((parameter) -> parameter.hasParameterAnnotation(ModelAttribute.class)
					|| !resolvers.resolves(parameter))
			.map((parameter) -> Objects.requireNonNullElse(method.input(), parameter.getGenericParameterType()))
			.findFirst()
			.orElse(null);
	}

	private static String quoted(List<String> names) {
		return names.stream().collect(Collectors.joining("`, `", "`", "`"));
	}

	private static void input(Operation operation, RouteCatalog.Entry route, String method, String path,
			@Nullable Type type, OpenApiSchemas schemas) {
		List<String> variables = PathTemplates.variables(path);
		Schema<?> whole = (type != null) ? schemas.inline(type) : new Schema<>();
		Map<String, Schema<?>> fields = new LinkedHashMap<>();
		if (whole.getProperties() != null) {
			whole.getProperties().keySet().forEach((name) -> fields.put(name, whole.getProperties().get(name)));
		}
		List<String> required = Objects.requireNonNullElse(whole.getRequired(), List.of());
		for (String variable : variables) {
			Schema<?> own = fields.remove(variable);
			operation.addParametersItem(new Parameter().in("path")
				.name(variable)
				.required(true)
				.schema((own == null || variable.equals("rest") || route.loaded().contains(variable))
						? schemas.of("string") : own));
		}
		fields.keySet().removeAll(NOT_INPUT);
		if (!method.matches("POST|PUT|PATCH")) {
			fields.forEach((name, schema) -> operation.addParametersItem(
					new Parameter().in("query").name(name).required(required.contains(name)).schema(schema)));
		}
		else if (!fields.isEmpty()) {
			Schema<?> body = schemas.of("object");
			fields.forEach(body::addProperty);
			required.stream().filter(fields::containsKey).forEach(body::addRequiredItem);
			boolean upload = fields.values()
				.stream()
				.anyMatch((field) -> "binary"
					.equals(((field.getItems() != null) ? field.getItems() : field).getFormat()));
			operation.requestBody(new RequestBody()
				.content(OpenApiSchemas.content(upload ? "multipart/form-data" : "application/json", body)));
		}
	}

}
