package dev.organic.web.internal;

import java.io.IOException;
import java.lang.reflect.UndeclaredThrowableException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.beans.TypeMismatchException;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.util.Assert;
import org.springframework.util.ObjectUtils;
import org.springframework.util.PatternMatchUtils;
import org.springframework.util.StringUtils;
import org.springframework.validation.BindException;
import org.springframework.validation.BindingResult;
import org.springframework.validation.DataBinder;
import org.springframework.validation.FieldError;
import org.springframework.validation.MapBindingResult;
import org.springframework.web.multipart.MultipartFile;

/**
 * A JSON body with named values laid over it, for Jackson to make a class of. Spring's
 * binder converts each text first, and files and loaded objects ride in the tree as they
 * are.
 */
final class JsonOverlay {

	static final int MAX_DEPTH = 16;

	private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

	private static final TypeDescriptor UNKNOWN = TypeDescriptor.valueOf(Object.class);

	private final RequestChemical request;

	private final Map<String, @Nullable Object> given;

	private final Set<String> trusted;

	private final JsonMembers members;

	private final DataBinder binder;

	private final BindingResult faults;

	/** A short name such as {@code rows[999999]} must not make a long list. */
	private int freeRows = 2 * RequestContent.MAX_FIELDS;

	/**
	 * Prepares one.
	 * @param given the values by their names in a form, such as {@code lines[0].item}
	 * @param trusted the names among them that do not come from the client
	 */
	JsonOverlay(RequestChemical request, Map<String, @Nullable Object> given, Set<String> trusted, JsonMembers members,
			DataBinder binder) {
		this.request = request;
		this.given = given;
		this.trusted = trusted;
		this.members = members;
		this.binder = binder;
		this.faults = new MapBindingResult(given, binder.getObjectName());
	}

	/**
	 * It runs inside a converter, and so wraps the {@link BindException} with its faults.
	 */
	Object read(@Nullable Object body, ObjectReader reader) {
		Class<?> type = reader.getValueType().getRawClass();
		JsonNode tree = (body != null) ? node(body) : form(type);
		// A guard takes a part of the body, and a form or a query may have any other
		// fields.
		boolean strict = body != null && request.isForEndpoint()
				&& reader.isEnabled(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
		if (tree instanceof ObjectNode object) {
			object.properties()
				.removeIf((member) -> RecordBinder.reaches(member.getKey(), trusted)
						|| !isAllowed(member.getKey(), type));
			given.forEach((name, value) -> {
				if ((!strict || members.of(type).containsKey(RecordBinder.head(name)))
						&& (trusted.contains(name) || isAllowed(name, type))) {
					put(object, type, name, value);
				}
			});
		}
		else if (!trusted.isEmpty()) {
			note("body", "must be a JSON object");
		}
		try {
			if (!faults.hasErrors()) {
				ObjectReader lenient = strict ? reader
						: reader.without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
				return ((body != null) ? lenient : lenient.with(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS)).readValue(tree);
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
					(field.isEmpty() && !tree.isObject()) ? "must be a JSON object" : Problems.faultOf(ex));
		}
		throw new UndeclaredThrowableException(new BindException(faults));
	}

	/** What an {@code @InitBinder} method allows holds whoever makes the bean. */
	@SuppressWarnings("removal")
	private boolean isAllowed(String name, Class<?> type) {
		JsonMembers.Member member = type.isRecord() ? null : members.of(type).get(name);
		String field = (member != null) ? member.property().getInternalName() : name;
		return type.isRecord() || ((ObjectUtils.isEmpty(binder.getAllowedFields())
				|| PatternMatchUtils.simpleMatch(binder.getAllowedFields(), field))
				&& !PatternMatchUtils.simpleMatchIgnoreCase(binder.getDisallowedFields(), field));
	}

	private void put(ObjectNode tree, Class<?> type, String name, @Nullable Object value) {
		try {
			List<String> steps = List.of(StringUtils.tokenizeToStringArray(name, ".[]'"));
			Assert.isTrue(steps.size() <= MAX_DEPTH, "is nested more than " + MAX_DEPTH + " deep");
			JsonMembers.Member part = (request.content().jsonParts().contains(name) && !trusted.contains(name))
					? members.of(type).get(name) : null;
			Object read = (part == null || part.takesAsItIs()) ? value
					: members.mapper()
						.readTree((value instanceof MultipartFile file) ? file.getBytes()
								: String.valueOf(value).getBytes(StandardCharsets.UTF_8));
			place(tree, TypeDescriptor.valueOf(type), steps, read, false);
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

	private JsonNode place(@Nullable JsonNode at, TypeDescriptor type, List<String> steps, @Nullable Object value,
			boolean ownFormat) {
		if (steps.isEmpty()) {
			return node(converted(value, type, ownFormat));
		}
		String step = steps.get(0);
		List<String> rest = steps.subList(1, steps.size());
		if (isList(type) || (type.equals(UNKNOWN) && step.matches("[0-9]{1,4}")
				&& (step.equals("0") || at instanceof ArrayNode))) {
			ArrayNode rows = (at instanceof ArrayNode sent) ? sent : NODES.arrayNode();
			int index = step.matches("[0-9]{1,9}") ? Integer.parseInt(step) : Integer.MAX_VALUE;
			Assert.isTrue(index - rows.size() < freeRows, "has an index that is no number or too large");
			for (; rows.size() <= index; freeRows--) {
				rows.addNull();
			}
			rows.set(index, place(rows.get(index), contentOf(type), rest, value, ownFormat));
			return rows;
		}
		TypeDescriptor owner = (type.getType() == Optional.class) ? contentOf(type) : type;
		ObjectNode object = (at instanceof ObjectNode sent) ? sent : form(owner.getType());
		JsonMembers.Member member = members.of(owner.getType()).get(step);
		String name = (member != null) ? member.name() : step;
		// It comes last, and so wins over an alias in the body.
		JsonNode before = object.remove(name);
		return object.set(name, (member != null) ? place(before, member.type(), rest, value, member.hasOwnFormat())
				: place(before, contentOf(owner), rest, value, ownFormat));
	}

	/** A box that is not ticked is not sent. */
	private ObjectNode form(Class<?> owner) {
		ObjectNode object = NODES.objectNode();
		members.of(owner)
			.values()
			.stream()
			.filter((member) -> member.type().getType() == boolean.class && member.property().hasConstructorParameter())
			.forEach((member) -> object.put(member.name(), false));
		return object;
	}

	private @Nullable Object converted(@Nullable Object value, TypeDescriptor type, boolean ownFormat) {
		Class<?> element = (isList(type) ? contentOf(type) : type).getType();
		Object text = asParameter(value);
		try {
			if (!ownFormat && !type.equals(UNKNOWN) && (text instanceof String || text instanceof String[])) {
				return binder.convertIfNecessary(text, type.getType(), type);
			}
		}
		catch (TypeMismatchException ex) {
			if (!(ex instanceof ConversionNotSupportedException) && !members.isAnnotated(element)) {
				throw ex;
			}
		}
		return (isList(type) && (value instanceof String || value instanceof MultipartFile)) ? List.of(value) : value;
	}

	/** The binder expects the values of a name that repeats as the servlet has them. */
	static @Nullable Object asParameter(@Nullable Object value) {
		return (!(value instanceof String) && value instanceof List<?> all && !all.isEmpty()
				&& all.stream().allMatch(String.class::isInstance)) ? all.toArray(new String[0]) : value;
	}

	private static boolean isList(TypeDescriptor type) {
		return type.isCollection() || type.isArray();
	}

	private static TypeDescriptor contentOf(TypeDescriptor type) {
		return Objects.requireNonNullElse(
				(isList(type) || type.isMap()) ? type.nested(2)
						: (type.getType() == Optional.class)
								? TypeDescriptor.valueOf(type.getResolvableType().getGeneric().toClass()) : null,
				UNKNOWN);
	}

	private static JsonNode node(@Nullable Object given) {
		Object value = ObjectUtils.unwrapOptional(given);
		if (value instanceof String || value instanceof Character) {
			return NODES.stringNode(value.toString());
		}
		if (value instanceof Integer number) {
			return NODES.numberNode(number);
		}
		if (value instanceof Map<?, ?> map) {
			ObjectNode object = NODES.objectNode();
			map.forEach((name, member) -> object.set(String.valueOf(name), node(member)));
			return object;
		}
		if (value instanceof Collection<?> items) {
			return NODES.arrayNode().addAll(items.stream().map(JsonOverlay::node).toList());
		}
		return (value == null) ? NODES.nullNode()

				: (value instanceof BigDecimal number) ? DecimalNode.valueOf(number)
						: (value instanceof Number || value instanceof Boolean || value instanceof JsonNode)
								? JsonMapper.shared().valueToTree(value) : NODES.pojoNode(value);
	}

}
