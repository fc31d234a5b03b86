package dev.organic.web.internal;

import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.deser.DeserializationProblemHandler;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.util.StringUtils;
import org.springframework.validation.DirectFieldBindingResult;
import org.springframework.validation.Errors;
import org.springframework.validation.FieldError;
import org.springframework.validation.Validator;
import org.springframework.web.ErrorResponseException;

import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.dna.internal.RelaxedNames;

/**
 * Fills a reaction's class from a request. It lays the sources over each other as one
 * JSON tree, so that the application's Jackson annotations apply. Files and loaded
 * objects ride in the tree as they are.
 */
final class RequestBinder {

	/**
	 * Components with these names get the chemical's own field, never something that the
	 * client named so.
	 */
	private static final List<String> OWN_FIELDS = List.of("params", "states", "headers", "cookies", "rest", "error",
			"response", "status");

	/**
	 * A guard decides by these, so it gets the real ones. For an endpoint they are
	 * ordinary names, as in a payment's method.
	 */
	private static final List<String> GUARD_FIELDS = List.of("method", "path", "route");

	private static final int MAX_DEPTH = 16;

	private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

	private final Map<Type, Plan> plans = new ConcurrentHashMap<>();

	private final JsonMapper mapper;

	private final Validator validator;

	RequestBinder(JsonMapper application, Validator validator) {
		this.validator = validator;
		this.mapper = application.rebuild()
			.enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
			.disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
					DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES, DeserializationFeature.ACCEPT_FLOAT_AS_INT,
					DeserializationFeature.UNWRAP_ROOT_VALUE)
			.deactivateDefaultTyping()
			.addHandler(new AsGiven())
			.build();
	}

	Object bind(Map<String, @Nullable Object> fields, Type target, boolean forEndpoint) {
		Plan plan = plans.computeIfAbsent(target,
				(type) -> new Plan(mapper.readerFor(mapper.constructType(type)),
						Stream.concat(OWN_FIELDS.stream(), GUARD_FIELDS.stream())
							.filter(ClassShape.of(mapper.constructType(type).getRawClass()).names()::contains)
							.toList()));
		ObjectNode tree = NODES.objectNode();
		Object body = fields.get("body");
		if (body instanceof Map<?, ?> members) {
			boolean json = JsonMediaType
				.matches(Objects.requireNonNull((Map<?, ?>) fields.get("headers")).get("content-type"));
			tree.setAll(json ? (ObjectNode) node(members) : nested(members));
		}
		else if (body != null && forEndpoint) {
			throw refusal(Map.of("body", "must be a JSON object"));
		}
		overlay(tree, nested((Map<?, ?>) Objects.requireNonNull(fields.get("files"))));
		overlay(tree, nested((Map<?, ?>) Objects.requireNonNull(fields.get("query"))));
		ObjectNode trusted = (ObjectNode) node(fields.get("params"));
		for (String name : plan.ownFields()) {
			if (fields.containsKey(name) && !(GUARD_FIELDS.contains(name) && (forEndpoint || trusted.has(name)))) {
				trusted.set(name, node(fields.get(name)));
			}
		}
		if (!trusted.isEmpty() && !tree.isEmpty()) {
			// Under any spelling, since the mapper may know a field by several.
			Set<String> taken = new HashSet<>();
			trusted.propertyNames().forEach((name) -> taken.add(RelaxedNames.uniform(name)));
			tree.properties().removeIf((member) -> taken.contains(RelaxedNames.uniform(member.getKey())));
		}
		return validated(read(plan, tree.setAll(trusted)));
	}

	private static Object read(Plan plan, JsonNode tree) {
		try {
			return plan.reader().readValue(tree);
		}
		catch (JacksonException ex) {
			if (ex instanceof InvalidDefinitionException) {
				throw ex;
			}
			String field = ex.getPath()
				.stream()
				.map((step) -> (step.getPropertyName() != null) ? "." + step.getPropertyName()
						: "[" + step.getIndex() + "]")
				.collect(Collectors.joining());
			Class<?> type = (ex instanceof MismatchedInputException mismatch) ? mismatch.getTargetType() : null;
			throw refusal(Map.of(field.isEmpty() ? "request" : field.substring(1),
					(type != null) ? "cannot be read as " + type.getSimpleName() : "is invalid"));
		}
	}

	private Object validated(Object value) {
		if (validator.supports(value.getClass())) {
			Errors errors = new DirectFieldBindingResult(value, "request");
			validator.validate(value, errors);
			if (errors.hasErrors()) {
				Map<String, String> faults = new TreeMap<>();
				errors.getAllErrors()
					.forEach((error) -> faults.merge((error instanceof FieldError field) ? field.getField() : "request",
							String.valueOf(error.getDefaultMessage()), (a, b) -> a + ", " + b));
				throw refusal(faults);
			}
		}
		return value;
	}

	private static ErrorResponseException refusal(Map<String, String> faults) {
		ProblemDetail problem = ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST,
				Outline.shorten(faults.entrySet()
					.stream()
					.map((fault) -> "'" + fault.getKey() + "' " + fault.getValue() + ".")
					.collect(Collectors.joining(" "))));
		problem.setProperty("errors", faults);
		return new ErrorResponseException(HttpStatus.BAD_REQUEST, problem, null);
	}

	private static void overlay(ObjectNode below, ObjectNode above) {
		above.forEachEntry((name, value) -> {
			if (below.get(name) instanceof ObjectNode inner && value instanceof ObjectNode more) {
				overlay(inner, more);
			}
			else {
				below.set(name, value);
			}
		});
	}

	/** Reads names such as {@code address.city} and {@code lines[0].item}. */
	private static ObjectNode nested(Map<?, ?> flat) {
		ObjectNode root = NODES.objectNode();
		flat.forEach((name, value) -> {
			String[] steps = StringUtils.tokenizeToStringArray(name.toString(), ".[]");
			if (steps.length > MAX_DEPTH) {
				throw refusal(Map.of(steps[0], "is nested more than " + MAX_DEPTH + " deep"));
			}
			ObjectNode at = root;
			for (int i = 0; i < steps.length - 1; i++) {
				at = (at.get(steps[i]) instanceof ObjectNode inner) ? inner : at.putObject(steps[i]);
			}
			if (steps.length > 0) {
				at.set(steps[steps.length - 1], node(value));
			}
		});
		root.properties().forEach((member) -> member.setValue(withLists(member.getValue())));
		return root;
	}

	private static JsonNode withLists(JsonNode node) {
		if (!(node instanceof ObjectNode object)) {
			return node;
		}
		object.properties().forEach((member) -> member.setValue(withLists(member.getValue())));
		List<JsonNode> items = IntStream.range(0, object.size())
			.mapToObj((i) -> object.path(Integer.toString(i)))
			.toList();
		return items.stream().anyMatch(JsonNode::isMissingNode) ? object : NODES.arrayNode().addAll(items);
	}

	private static JsonNode node(@Nullable Object value) {
		if (value instanceof String text) {
			return NODES.stringNode(text);
		}
		if (value instanceof Map<?, ?> map) {
			ObjectNode object = NODES.objectNode();
			map.forEach((name, member) -> object.set(String.valueOf(name), node(member)));
			return object;
		}
		if (value instanceof Collection<?> items) {
			return NODES.arrayNode().addAll(items.stream().map(RequestBinder::node).toList());
		}
		if (value instanceof Integer number) {
			return NODES.numberNode(number);
		}
		return (value == null) ? NODES.nullNode()
				: (value instanceof BigDecimal number) ? DecimalNode.valueOf(number)
						: (value instanceof Number || value instanceof Boolean || value instanceof Enum<?>)
								? JsonMapper.shared().valueToTree(value) : NODES.pojoNode(value);
	}

	private record Plan(ObjectReader reader, List<String> ownFields) {
	}

	/**
	 * Passes on an object that is already what the field wants, and reads a checked box
	 * as true.
	 */
	private static final class AsGiven extends DeserializationProblemHandler {

		@Override
		public Object handleMissingInstantiator(DeserializationContext context, Class<?> type,
				ValueInstantiator instantiator, JsonParser parser, String message) {
			Object given = given(type, parser);
			return (given != NOT_HANDLED || !type.isInterface()) ? given
					: context.reportInputMismatch(type, "Not given");
		}

		@Override
		public Object handleUnexpectedToken(DeserializationContext context, JavaType type, JsonToken token,
				JsonParser parser, String message) {
			return given(type.getRawClass(), parser);
		}

		private static Object given(Class<?> type, JsonParser parser) {
			return (parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) && type.isInstance(parser.getEmbeddedObject()))
					? parser.getEmbeddedObject() : NOT_HANDLED;
		}

		@Override
		public Object handleWeirdStringValue(DeserializationContext context, Class<?> type, String text,
				String message) {
			return ((type == boolean.class || type == Boolean.class) && text.matches("on|off|1|0"))
					? (Object) text.matches("on|1") : NOT_HANDLED;
		}

	}

}
