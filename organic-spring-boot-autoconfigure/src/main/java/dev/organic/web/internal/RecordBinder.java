package dev.organic.web.internal;

import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.UndeclaredThrowableException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

import com.fasterxml.jackson.annotation.JsonView;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.beans.BeansException;
import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.beans.MutablePropertyValues;
import org.springframework.beans.TypeMismatchException;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.util.ObjectUtils;
import org.springframework.util.PatternMatchUtils;
import org.springframework.util.StringUtils;
import org.springframework.validation.BindException;
import org.springframework.validation.BindingResult;
import org.springframework.validation.DataBinder;
import org.springframework.validation.DirectFieldBindingResult;
import org.springframework.validation.Errors;
import org.springframework.validation.FieldError;
import org.springframework.validation.MapBindingResult;
import org.springframework.validation.ValidationUtils;
import org.springframework.validation.Validator;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.multipart.MultipartFile;

import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.dna.internal.RelaxedNames;

/**
 * Fills a reaction's own class from the path, the query and the body, and validates it.
 * Spring's binder makes it of text and files. Where JSON is among the sources, or the
 * class is written for Jackson, that makes it.
 */
final class RecordBinder {

	/**
	 * Members with these names get the chemical's own field, whatever the client sends.
	 */
	private static final List<String> OWN_FIELDS = List.of("params", "states", "headers", "cookies", "rest", "error",
			"response", "status");

	/**
	 * A guard decides by these, so it gets the real ones. For an endpoint they are
	 * ordinary names, as in a payment's method.
	 */
	private static final List<String> GUARD_FIELDS = List.of("method", "path", "route");

	/** By their names in a form. A later one wins. */
	private final Map<String, @Nullable Object> given = new LinkedHashMap<>();

	/** The uniform names that the client may not set. */
	private final Set<String> trusted = new HashSet<>();

	private final RequestChemical request;

	private final ResolvableType type;

	private final WebDataBinder binder;

	private final RequestJson json;

	private final BindingResult faults;

	RecordBinder(RequestChemical request, ResolvableType type, WebDataBinder binder, RequestJson json) {
		this.request = request;
		this.type = type;
		this.binder = binder;
		this.json = json;
		this.faults = new MapBindingResult(given, binder.getObjectName());
		Map<String, @Nullable Object> own = new LinkedHashMap<>(request.map("params"));
		for (String name : request.fields().keySet()) {
			if ((OWN_FIELDS.contains(name)
					|| (GUARD_FIELDS.contains(name) && !request.isForEndpoint() && !own.containsKey(name)))
					&& (ClassShape.of(type.toClass()).names().contains(name)
							|| json.members().of(type.toClass()).containsKey(name))) {
				own.put(name, request.fields().get(name));
			}
		}
		own.keySet().forEach((name) -> trusted.add(RelaxedNames.uniform(name)));
		for (Map<String, ?> source : List.of(request.content().form(), request.map("files"), request.map("query"))) {
			source.forEach((name, value) -> given.put(name.endsWith("[]") ? name.substring(0, name.length() - 2) : name,
					value));
		}
		given.keySet().removeIf(this::isTrusted);
		given.putAll(own);
	}

	/** Under any spelling, since a member may be known by several. */
	private boolean isTrusted(String name) {
		return !trusted.isEmpty() && trusted.contains(RelaxedNames.uniform(head(name)));
	}

	/** What an {@code @InitBinder} method allows holds whoever makes the bean. */
	@SuppressWarnings("removal")
	private boolean isAllowed(String name) {
		JsonMembers.Member member = json.members().of(type.toClass()).get(name);
		String field = (member != null) ? member.property().getInternalName() : name;
		return type.toClass().isRecord() || ((ObjectUtils.isEmpty(binder.getAllowedFields())
				|| PatternMatchUtils.simpleMatch(binder.getAllowedFields(), field))
				&& !PatternMatchUtils.simpleMatchIgnoreCase(binder.getDisallowedFields(), field));
	}

	private static String head(String name) {
		String[] steps = StringUtils.tokenizeToStringArray(name, ".[");
		return (steps.length > 0) ? steps[0] : "";
	}

	/**
	 * Returns the instance, with its faults if the next parameter takes them.
	 * @param web null if the request has ended
	 */
	BindingResult bind(MethodParameter parameter, @Nullable NativeWebRequest web) throws Exception {
		RequestContent content = request.content();
		boolean isText = !content.hasDocument() && content.jsonParts().isEmpty()
				&& json.members().isPlain(type.toClass());
		BindingResult result = isText ? bySpring() : null;
		if (result == null) {
			result = new DirectFieldBindingResult(read(parameter, web), binder.getObjectName());
		}
		Object target = result.getTarget();
		Validated groups = parameter.getParameterAnnotation(Validated.class);
		if (target != null && !result.hasErrors()) {
			for (Validator validator : binder.getValidatorsToApply()) {
				ValidationUtils.invokeValidator(validator, target, result,
						(groups != null) ? groups.value() : new Object[0]);
			}
		}
		Class<?>[] types = parameter.getExecutable().getParameterTypes();
		int next = parameter.getParameterIndex() + 1;
		if (result.hasErrors() && (next == types.length || !Errors.class.isAssignableFrom(types[next]))) {
			throw Problems.invalid(parameter, result);
		}
		return result;
	}

	/**
	 * Returns null where the binder gives up, as on a long list or a class that it cannot
	 * convert.
	 */
	private @Nullable BindingResult bySpring() {
		Map<String, Object> values = new LinkedHashMap<>();
		for (Map.Entry<String, @Nullable Object> entry : given.entrySet()) {
			Object value = entry.getValue();
			Object first = (value instanceof List<?> all && !all.isEmpty()) ? all.get(0) : value;
			if (value == null || !(first instanceof String || first instanceof MultipartFile)
					|| StringUtils.countOccurrencesOf(entry.getKey(), ".") > JsonOverlay.MAX_DEPTH) {
				return null;
			}
			values.put(entry.getKey(),
					(value instanceof List<?> all && first instanceof String) ? all.toArray(new String[0]) : value);
		}
		try {
			binder.construct(new DataBinder.ValueResolver() {

				@Override
				public @Nullable Object resolveValue(String name, Class<?> wanted) {
					Object value = values.get(name);
					value = (value != null) ? value : values.get(binder.getFieldDefaultPrefix() + name);
					if (value == null
							&& (wanted == boolean.class || values.containsKey(binder.getFieldMarkerPrefix() + name))) {
						return binder.getEmptyValue(wanted);
					}
					// Only a @BindParam can have a dash, and it then means a header.
					return (value == null && name.contains("-"))
							? request.map("headers").get(name.toLowerCase(Locale.ROOT)) : value;
				}

				@Override
				public Set<String> getNames() {
					return values.keySet();
				}

			});
			if (!binder.getBindingResult().hasErrors()) {
				binder.bind(new MutablePropertyValues(values));
			}
		}
		catch (BeansException | IllegalArgumentException | IllegalStateException | IndexOutOfBoundsException
				| UnsupportedOperationException ex) {
			return null;
		}
		BindingResult result = binder.getBindingResult();
		return result.getAllErrors().stream().anyMatch((error) -> error.contains(ConversionNotSupportedException.class))
				? null : result;
	}

	private Object read(MethodParameter parameter, @Nullable NativeWebRequest web) throws Exception {
		JsonView view = parameter.getParameterAnnotation(JsonView.class);
		boolean hasDocument = request.content().hasDocument();
		try {
			Object value = (hasDocument && request.isForEndpoint() && web != null)
					? json.read(parameter, web, (body) -> byJackson(body, view)) : null;
			if (value == null && request.isForEndpoint()) {
				request.content().check(() -> false);
			}
			return (value != null) ? value : byJackson(hasDocument ? request.map("body") : null, view);
		}
		catch (UndeclaredThrowableException ex) {
			throw (ex.getCause() instanceof BindException refusal)
					? Problems.invalid(parameter, refusal.getBindingResult()) : ex;
		}
	}

	/**
	 * It runs inside a converter, and so wraps the {@link BindException} with its faults.
	 */
	private Object byJackson(@Nullable Object body, @Nullable JsonView view) {
		Map<String, JsonMembers.Member> members = json.members().of(type.toClass());
		JsonOverlay overlay = new JsonOverlay(body, type.toClass(), json.members(), binder);
		ObjectReader reader = json.members().mapper().readerFor(json.members().mapper().constructType(type.getType()));
		reader = (view != null) ? reader.withView(view.value()[0]) : reader;
		reader = (body != null) ? reader : reader.with(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS);
		// A guard takes a part of the body, and a form or a query may have any other
		// fields.
		boolean strict = body != null && request.isForEndpoint()
				&& reader.isEnabled(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
		if (overlay.tree() instanceof ObjectNode object) {
			object.properties().removeIf((member) -> isTrusted(member.getKey()) || !isAllowed(member.getKey()));
			given.forEach((name, value) -> {
				if ((!strict || members.containsKey(head(name))) && (isTrusted(name) || isAllowed(name))) {
					put(overlay, name, value, members.get(name));
				}
			});
		}
		else if (!trusted.isEmpty()) {
			note("body", "must be a JSON object");
		}
		try {
			if (!faults.hasErrors()) {
				return (strict ? reader : reader.without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES))
					.readValue(overlay.tree());
			}
		}
		catch (InvalidDefinitionException ex) {
			throw ex;
		}
		catch (JacksonException ex) {
			String field = ex.getPath()
				.stream()
				.map((step) -> (step.getPropertyName() != null) ? "." + step.getPropertyName()
						: "[" + step.getIndex() + "]")
				.collect(Collectors.joining());
			note(field.isEmpty() ? "body" : field.substring(1),
					(field.isEmpty() && !overlay.tree().isObject()) ? "must be a JSON object"
							: (ex instanceof UnrecognizedPropertyException) ? "is unknown"
									: ex.getOriginalMessage().startsWith("Cannot map `null`") ? "is missing"
											: Problems.unreadableAs((ex instanceof MismatchedInputException mismatch)
													? mismatch.getTargetType() : null));
		}
		throw new UndeclaredThrowableException(new BindException(faults));
	}

	private void put(JsonOverlay overlay, String name, @Nullable Object value, JsonMembers.@Nullable Member member) {
		try {
			boolean isJsonPart = member != null && request.content().jsonParts().contains(name) && !isTrusted(name)
					&& member.type().getType() != String.class
					&& !member.type().getResolvableType().toString().contains(MultipartFile.class.getName());
			overlay.put(name,
					!isJsonPart ? value
							: json.members()
								.mapper()
								.readTree((value instanceof MultipartFile file) ? file.getBytes()
										: String.valueOf(value).getBytes(StandardCharsets.UTF_8)));
		}
		catch (TypeMismatchException ex) {
			note(name, Problems.unreadableAs(ex.getRequiredType()));
		}
		catch (JacksonException | IOException ex) {
			note(name, "is not valid JSON");
		}
		catch (IllegalArgumentException ex) {
			note(name, String.valueOf(ex.getMessage()));
		}
	}

	private void note(String field, String fault) {
		faults.addError(new FieldError(faults.getObjectName(), field, fault));
	}

}
