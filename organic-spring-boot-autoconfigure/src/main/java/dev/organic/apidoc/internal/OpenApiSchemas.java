package dev.organic.apidoc.internal;

import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;

import io.swagger.v3.core.converter.AnnotatedType;
import io.swagger.v3.core.converter.ModelConverters;
import io.swagger.v3.core.converter.ResolvedSchema;
import io.swagger.v3.oas.models.Components;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.SpecVersion;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.RequestBody;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.responses.ApiResponses;
import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpEntity;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;

import dev.organic.chemical.Chemical;

/** Makes the schemas of one OpenAPI document, from Java types and from sampled shapes. */
record OpenApiSchemas(OpenAPI document) {

	private static final Set<Class<?>> WRAPPERS = Set.of(HttpEntity.class, CompletionStage.class, Optional.class,
			Callable.class, DeferredResult.class, WebAsyncTask.class);

	Schema<?> of(String type) {
		Schema<Object> schema = new Schema<>(document.getSpecVersion());
		schema.setType(type);
		schema.addType(type);
		return schema;
	}

	Schema<?> inline(Type type) {
		return resolve(type, false);
	}

	private Schema<?> resolve(Type type, boolean byReference) {
		ResolvedSchema resolved = ModelConverters.getInstance(document.getSpecVersion() == SpecVersion.V31)
			.resolveAsResolvedSchema(new AnnotatedType(type).resolveAsRef(byReference));
		if (resolved == null || resolved.schema == null) {
			return new Schema<>();
		}
		Components components = Objects.requireNonNullElseGet(document.getComponents(), Components::new);
		document.setComponents(components);
		resolved.referencedSchemas.forEach((name, schema) -> {
			if (components.getSchemas() == null || !components.getSchemas().containsKey(name)) {
				components.addSchemas(name, schema);
			}
		});
		return resolved.schema;
	}

	/** Describes the body that a reaction's answer becomes, if its type tells. */
	@Nullable Content content(Type answer) {
		ResolvableType type = ResolvableType.forType(answer);
		while (isWrapper(type.toClass())) {
			type = type.getGeneric(0);
		}
		Class<?> body = type.toClass();
		if (body == Object.class || body == Void.class || body == Chemical.class || body.getName()
			.matches("(org\\.springframework\\.web\\.servlet|dev\\.organic\\.(plasma|web))\\.[\\w.]+")) {
			return null;
		}
		return content(
				(body == String.class) ? "text/plain"
						: (body == byte[].class || Resource.class.isAssignableFrom(body)) ? "*/*" : "application/json",
				resolve(type.getType(), true));
	}

	private static boolean isWrapper(Class<?> type) {
		return WRAPPERS.stream().anyMatch((wrapper) -> wrapper.isAssignableFrom(type))
				|| type.getName().equals("reactor.core.publisher.Mono");
	}

	static Content content(String mediaType, Schema<?> schema) {
		return new Content().addMediaType(mediaType, new MediaType().schema(schema));
	}

	/** Adds what was sampled wherever the Java types have said nothing. */
	void learn(Operation operation, List<Samples.Sample> samples) {
		JsonShape request = Samples.requestOf(samples);
		if (request != null
				&& (operation.getRequestBody() == null || isVague(operation.getRequestBody().getContent()))) {
			operation.requestBody(Objects.requireNonNullElseGet(operation.getRequestBody(), RequestBody::new)
				.content(content("application/json", of(request))));
		}
		for (Samples.Sample sample : samples) {
			operation.responses(Objects.requireNonNullElseGet(operation.getResponses(), ApiResponses::new));
			ApiResponse response = operation.getResponses()
				.computeIfAbsent(Integer.toString(sample.status()),
						(status) -> new ApiResponse().description("Seen in traffic"));
			JsonShape shape = sample.response();
			if (shape != null && isVague(response.getContent())) {
				response.content(content("application/json", of(shape)));
			}
		}
	}

	private static boolean isVague(@Nullable Content content) {
		return content == null || content.values().stream().allMatch((media) -> isVagueSchema(media.getSchema()));
	}

	private static boolean isVagueSchema(@Nullable Schema<?> schema) {
		return schema == null || ((schema.getItems() != null) ? isVagueSchema(schema.getItems())
				: (schema.get$ref() == null && schema.getProperties() == null));
	}

	private Schema<?> of(JsonShape shape) {
		Schema<?> schema = of(shape.type().stream().filter((type) -> !type.equals("null")).findFirst().orElse("null"));
		shape.type().forEach(schema::addType);
		shape.properties().forEach((name, member) -> schema.addProperty(name, of(member)));
		shape.required().forEach(schema::addRequiredItem);
		Optional.ofNullable(shape.items()).map(this::of).ifPresent(schema::setItems);
		Optional.ofNullable(shape.additionalProperties()).map(this::of).ifPresent(schema::setAdditionalProperties);
		return schema;
	}

}
