package dev.organic.web.internal;

import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonView;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.BeanUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.beans.MutablePropertyValues;
import org.springframework.beans.TypeMismatchException;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.util.StringUtils;
import org.springframework.validation.BindException;
import org.springframework.validation.BindingResult;
import org.springframework.validation.DataBinder;
import org.springframework.validation.DirectFieldBindingResult;
import org.springframework.validation.Errors;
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
 * class is written for Jackson, a {@link JsonOverlay} does.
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

	private final MethodParameter parameter;

	private final RequestJson json;

	private final List<String> ownFields;

	private final boolean plain;

	private final ObjectReader reader;

	private final Object[] groups;

	/** A record's, which Spring's binder would look up again for each request. */
	private final Map<String, MethodParameter> components = new LinkedHashMap<>();

	RecordBinder(MethodParameter parameter, ResolvableType type, RequestJson json) {
		this.parameter = parameter;
		this.json = json;
		this.ownFields = Stream.concat(OWN_FIELDS.stream(), GUARD_FIELDS.stream())
			.filter((name) -> ClassShape.of(type.toClass()).names().contains(name)
					|| json.members().of(type.toClass()).containsKey(name))
			.toList();
		this.plain = json.members().isPlain(type.toClass());
		JsonView view = parameter.getParameterAnnotation(JsonView.class);
		JsonMapper mapper = json.members().mapper();
		this.reader = mapper.readerFor(mapper.constructType(type.getType()))
			.withView((view != null) ? view.value()[0] : null);
		Validated validated = parameter.getParameterAnnotation(Validated.class);
		this.groups = (validated != null) ? validated.value() : new Object[0];
		if (plain && type.toClass().isRecord()) {
			Constructor<?> constructor = BeanUtils.getResolvableConstructor(type.toClass());
			for (RecordComponent component : type.toClass().getRecordComponents()) {
				components.put(component.getName(),
						MethodParameter.forFieldAwareConstructor(constructor, components.size(), component.getName()));
			}
		}
	}

	/**
	 * Returns the instance, with its faults if the next parameter takes them.
	 * @param web null if the request has ended
	 */
	BindingResult bind(RequestChemical request, WebDataBinder binder, @Nullable NativeWebRequest web) throws Exception {
		Map<String, @Nullable Object> trusted = trusted(request);
		Map<String, @Nullable Object> given = new LinkedHashMap<>();
		request.content().form().forEach((name, value) -> add(name, value, given, trusted));
		request.map("files").forEach((name, value) -> add(name, value, given, trusted));
		request.map("query").forEach((name, value) -> add(name, value, given, trusted));
		trusted.forEach(given::put);
		boolean isText = plain && !request.content().hasDocument() && request.content().jsonParts().isEmpty();
		BindingResult result = isText ? bySpring(given, request, binder) : null;
		if (result == null) {
			JsonOverlay overlay = new JsonOverlay(request, given, trusted.keySet(), json.members(), binder);
			result = new DirectFieldBindingResult(byJackson(overlay, request, web), binder.getObjectName());
		}
		if (result.getTarget() != null && !result.hasErrors()) {
			for (Validator validator : binder.getValidatorsToApply()) {
				ValidationUtils.invokeValidator(validator, result.getTarget(), result, groups);
			}
		}
		if (result.hasErrors() && Arrays.stream(parameter.getExecutable().getParameterTypes())
			.skip(parameter.getParameterIndex() + 1L)
			.limit(1)
			.noneMatch(Errors.class::isAssignableFrom)) {
			throw Problems.invalid(parameter, result);
		}
		return result;
	}

	/** Returns the values that the client may not set. */
	private Map<String, @Nullable Object> trusted(RequestChemical request) {
		Map<String, @Nullable Object> trusted = ownFields.isEmpty() ? request.map("params")
				: new LinkedHashMap<>(request.map("params"));
		for (String name : ownFields) {
			if (request.fields().containsKey(name)
					&& !(GUARD_FIELDS.contains(name) && (request.isForEndpoint() || trusted.containsKey(name)))) {
				trusted.put(name, request.fields().get(name));
			}
		}
		return trusted;
	}

	private static void add(String name, @Nullable Object value, Map<String, @Nullable Object> given,
			Map<String, ?> trusted) {
		if (!reaches(name, trusted.keySet())) {
			given.put(name.endsWith("[]") ? name.substring(0, name.length() - 2) : name, value);
		}
	}

	/** Whether a name leads into one of some members, under any spelling. */
	static boolean reaches(String name, Set<String> members) {
		String head = members.isEmpty() ? "" : RelaxedNames.uniform(head(name));
		for (String member : members) {
			if (head.equals(RelaxedNames.uniform(member))) {
				return true;
			}
		}
		return false;
	}

	static String head(String name) {
		return isNested(name) ? Stream.of(StringUtils.tokenizeToStringArray(name, ".[")).findFirst().orElse("") : name;
	}

	private static boolean isNested(String name) {
		return name.indexOf('.') >= 0 || name.indexOf('[') >= 0;
	}

	/**
	 * Returns null where the binder gives up, as on a long list or a class that it cannot
	 * convert.
	 */
	private @Nullable BindingResult bySpring(Map<String, @Nullable Object> given, RequestChemical request,
			WebDataBinder binder) {
		boolean flat = !components.isEmpty();
		for (Map.Entry<String, @Nullable Object> entry : given.entrySet()) {
			Object value = entry.getValue();
			Object first = (!(value instanceof String) && value instanceof List<?> all && !all.isEmpty()) ? all.get(0)
					: value;
			if (!(first instanceof String || first instanceof MultipartFile)
					|| StringUtils.countOccurrencesOf(entry.getKey(), ".") > JsonOverlay.MAX_DEPTH) {
				return null;
			}
			flat &= !isNested(entry.getKey());
		}
		try {
			Values arguments = new Values(given, request, binder);
			Object record = flat ? flatRecord(arguments, binder) : null;
			if (record != null) {
				return new DirectFieldBindingResult(record, binder.getObjectName());
			}
			binder.construct(arguments);
			if (!binder.getBindingResult().hasErrors()) {
				MutablePropertyValues values = new MutablePropertyValues();
				given.forEach((name, value) -> values.add(name, JsonOverlay.asParameter(value)));
				binder.bind(values);
			}
		}
		catch (BeansException | IllegalArgumentException | IllegalStateException | IndexOutOfBoundsException
				| UnsupportedOperationException ex) {
			return null;
		}
		BindingResult result = binder.getBindingResult();
		return (result.hasErrors() && result.getAllErrors()
			.stream()
			.anyMatch((error) -> error.contains(ConversionNotSupportedException.class))) ? null : result;
	}

	/**
	 * Returns null if a value does not convert, for the binder to name all the faults.
	 */
	private @Nullable Object flatRecord(Values values, WebDataBinder binder) {
		List<@Nullable Object> arguments = new ArrayList<>();
		Constructor<?> constructor = null;
		for (Map.Entry<String, MethodParameter> entry : components.entrySet()) {
			MethodParameter component = entry.getValue();
			String name = (binder.getNameResolver() != null) ? binder.getNameResolver().resolveName(component) : null;
			Object value = values.resolveValue((name != null) ? name : entry.getKey(), component.getParameterType());
			try {
				arguments.add(binder.convertIfNecessary(value, component.getParameterType(), component));
			}
			catch (TypeMismatchException ex) {
				return null;
			}
			constructor = component.getConstructor();
		}
		return BeanUtils.instantiateClass(Objects.requireNonNull(constructor), arguments.toArray());
	}

	private Object byJackson(JsonOverlay overlay, RequestChemical request, @Nullable NativeWebRequest web)
			throws Exception {
		boolean hasDocument = request.content().hasDocument();
		try {
			Object value = (hasDocument && request.isForEndpoint() && web != null && json.isAdvised(parameter))
					? json.read(parameter, web, (body) -> overlay.read(body, reader)) : null;
			if (value == null && request.isForEndpoint()) {
				request.content().check(() -> false);
			}
			return (value != null) ? value
					: overlay.read(
							!hasDocument ? null
									: request.isForEndpoint() ? request.fields().get("body") : request.map("body"),
							reader);
		}
		catch (UndeclaredThrowableException ex) {
			throw (ex.getCause() instanceof BindException refusal)
					? Problems.invalid(parameter, refusal.getBindingResult()) : ex;
		}
	}

	/** The arguments for a constructor. */
	private record Values(Map<String, @Nullable Object> given, RequestChemical request,
			WebDataBinder binder) implements DataBinder.ValueResolver {

		@Override
		public @Nullable Object resolveValue(String name, Class<?> wanted) {
			Object value = given.get(name);
			value = (value != null) ? value : given.get(binder.getFieldDefaultPrefix() + name);
			if (value == null && (wanted == boolean.class || given.containsKey(binder.getFieldMarkerPrefix() + name))) {
				return binder.getEmptyValue(wanted);
			}
			// Only a @BindParam can have a dash, and it then means a header.
			return (value == null && name.contains("-")) ? request.map("headers").get(name.toLowerCase(Locale.ROOT))
					: JsonOverlay.asParameter(value);
		}

		@Override
		public Set<String> getNames() {
			return given.keySet();
		}

	}

}
