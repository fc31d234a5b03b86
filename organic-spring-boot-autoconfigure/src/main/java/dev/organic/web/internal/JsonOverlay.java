package dev.organic.web.internal;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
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
import org.springframework.util.StringUtils;
import org.springframework.validation.DataBinder;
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

	private final JsonMembers members;

	private final DataBinder binder;

	private final TypeDescriptor type;

	private JsonNode tree;

	/** A short name such as {@code rows[999999]} must not make a long list. */
	private int freeRows = 2 * RequestContent.MAX_FIELDS;

	JsonOverlay(@Nullable Object body, Class<?> type, JsonMembers members, DataBinder binder) {
		this.members = members;
		this.binder = binder;
		this.type = TypeDescriptor.valueOf(type);
		this.tree = (body != null) ? node(body) : form(this.type);
	}

	JsonNode tree() {
		return tree;
	}

	/**
	 * Sets the member that a name such as {@code lines[0].item} leads to.
	 * @throws TypeMismatchException if the value does not convert
	 * @throws IllegalArgumentException if the name does not fit the class
	 */
	void put(String name, @Nullable Object value) {
		List<String> steps = List.of(StringUtils.tokenizeToStringArray(name, ".[]'"));
		Assert.isTrue(steps.size() <= MAX_DEPTH, "is nested more than " + MAX_DEPTH + " deep");
		tree = steps.isEmpty() ? tree : place(tree, type, steps, value, false);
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
			ArrayNode rows = (at instanceof ArrayNode given) ? given : NODES.arrayNode();
			int index = step.matches("[0-9]{1,9}") ? Integer.parseInt(step) : Integer.MAX_VALUE;
			Assert.isTrue(index - rows.size() < freeRows, "has an index that is no number or too large");
			for (; rows.size() <= index; freeRows--) {
				rows.addNull();
			}
			rows.set(index, place(rows.get(index), contentOf(type), rest, value, ownFormat));
			return rows;
		}
		TypeDescriptor owner = (type.getType() == Optional.class) ? contentOf(type) : type;
		ObjectNode object = (at instanceof ObjectNode given) ? given : form(owner);
		JsonMembers.Member member = members.of(owner.getType()).get(step);
		String name = (member != null) ? member.name() : step;
		// It comes last, and so wins over an alias in the body.
		JsonNode before = object.remove(name);
		return object.set(name, (member != null) ? place(before, member.type(), rest, value, member.hasOwnFormat())
				: place(before, contentOf(owner), rest, value, ownFormat));
	}

	/** A box that is not ticked is not sent. */
	private ObjectNode form(TypeDescriptor owner) {
		ObjectNode object = NODES.objectNode();
		members.of(owner.getType())
			.values()
			.stream()
			.filter((member) -> member.type().getType() == boolean.class && member.property().hasConstructorParameter())
			.forEach((member) -> object.put(member.name(), false));
		return object;
	}

	private @Nullable Object converted(@Nullable Object value, TypeDescriptor type, boolean ownFormat) {
		Class<?> element = (isList(type) ? contentOf(type) : type).getType();
		Object given = (value instanceof List<?> all && !all.isEmpty()
				&& all.stream().allMatch(String.class::isInstance)) ? all.toArray(new String[0]) : value;
		try {
			if (!ownFormat && !type.equals(UNKNOWN) && (given instanceof String || given instanceof String[])) {
				return binder.convertIfNecessary(given, type.getType(), type);
			}
		}
		catch (TypeMismatchException ex) {
			if (!(ex instanceof ConversionNotSupportedException) && !members.isAnnotated(element)) {
				throw ex;
			}
		}
		return (isList(type) && (value instanceof String || value instanceof MultipartFile)) ? List.of(value) : value;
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
		if (value instanceof Map<?, ?> map) {
			ObjectNode object = NODES.objectNode();
			map.forEach((name, member) -> object.set(String.valueOf(name), node(member)));
			return object;
		}
		if (value instanceof Collection<?> items) {
			return NODES.arrayNode().addAll(items.stream().map(JsonOverlay::node).toList());
		}
		return (value == null) ? NODES.nullNode()
				: (value instanceof String || value instanceof Character) ? NODES.stringNode(value.toString())
						: (value instanceof BigDecimal number) ? DecimalNode.valueOf(number)
								: (value instanceof Number || value instanceof Boolean || value instanceof JsonNode)
										? JsonMapper.shared().valueToTree(value) : NODES.pojoNode(value);
	}

}
