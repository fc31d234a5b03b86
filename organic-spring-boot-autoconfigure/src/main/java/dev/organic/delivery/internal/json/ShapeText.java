package dev.organic.delivery.internal.json;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.ObjectUtils;
import org.springframework.util.StringUtils;

import dev.organic.chemical.internal.field.Surrogates;
import dev.organic.delivery.internal.json.Shape.Bare;
import dev.organic.delivery.internal.json.Shape.Container;
import dev.organic.delivery.internal.json.Shape.Elements;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;
import dev.organic.delivery.internal.json.Shape.Maybe;
import dev.organic.delivery.internal.json.Shape.Value;

/**
 * A {@link Shape} as tables and topics hold it. The manual describes this format. Most
 * chemicals of a class have the same shape, so short ones are printed and parsed once.
 */
final class ShapeText {

	private static final int MAX_CACHED = 1024;

	private static final int MAX_CACHED_LENGTH = 4096;

	/** A shape is up to twice as deep as its payload. */
	private static final int MAX_DEPTH = 1100;

	static final JsonMapper JSON = new JsonMapper(JsonFactory.builder()
		.streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
		.streamWriteConstraints(StreamWriteConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
		.build());

	private final Map<String, Shape> parsed = new ConcurrentHashMap<>();

	/** The last shape of each class of chemical. */
	private final Map<Class<?>, Printed> printed = new ConcurrentHashMap<>();

	String print(Shape shape, Class<?> chemical) {
		Printed last = printed.get(chemical);
		if (last != null && last.shape().equals(shape)) {
			return last.text();
		}
		String text = JsonTree.print(JSON, tree(shape));
		if (text.length() <= MAX_CACHED_LENGTH && (last == null || !last.text().equals(text))) {
			printed.put(chemical, new Printed(shape, text));
		}
		return text;
	}

	private static @Nullable Object tree(Shape shape) {
		Map<String, @Nullable Object> tree = new LinkedHashMap<>();
		if (shape instanceof Value value) {
			tree.put("is", value.type().label());
			tree.put("exact", value.exact());
		}
		else if (shape instanceof Maybe maybe) {
			tree.put("is", "Optional");
			tree.put("of", tree(maybe.content()));
		}
		else if (shape instanceof Elements elements) {
			tree.put("is", StringUtils.capitalize(elements.container().name().toLowerCase(Locale.ROOT)));
			tree.put("component", tree(elements.component()));
			tree.put("of", elements.which().isEmpty() ? tree(elements.element(0))
					: elements.variants().stream().map(ShapeText::tree).toList());
			tree.put("which", elements.which());
		}
		else if (shape instanceof Entries entries) {
			tree.put("is", entries.chemical() ? "Chemical" : "Map");
			tree.put("keys", tree(entries.keys()));
			tree.put("of", tree(entries.others()));
			tree.put("members", trees(entries.members()));
		}
		else if (shape instanceof Instance instance) {
			describe(instance, tree);
		}
		else {
			return (shape == Bare.NULL) ? "null" : (shape == Bare.AS_WRITTEN) ? "json" : null;
		}
		tree.values().removeIf(ObjectUtils::isEmpty);
		return (tree.size() == 1) ? tree.get("is") : tree;
	}

	private static void describe(Instance instance, Map<String, @Nullable Object> tree) {
		Map<String, Shape> members = instance.members();
		tree.put("is", (members != null) ? "Fields" : "Object");
		tree.put("name", instance.mark().name());
		tree.put("id", instance.mark().id());
		tree.put("above", instance.mark().above());
		tree.put("type", instance.mark().type());
		tree.put("exact", instance.constant());
		tree.put("wraps", instance.wraps());
		tree.put("members", (members != null) ? trees(members) : null);
		tree.put("names", instance.names());
		tree.put("omitted", instance.omitted());
	}

	private static Map<String, @Nullable Object> trees(Map<String, Shape> members) {
		Map<String, @Nullable Object> trees = new LinkedHashMap<>();
		members.forEach((name, member) -> trees.put(name, tree(member)));
		trees.values().removeIf(Objects::isNull);
		return trees;
	}

	/** Throws {@link IllegalArgumentException} for text that is no shape. */
	Shape read(String text) {
		Shape shape = parsed.get(text);
		if (shape == null) {
			shape = parse(text);
			if (parsed.size() >= MAX_CACHED) {
				parsed.clear();
			}
			if (text.length() <= MAX_CACHED_LENGTH) {
				parsed.put(text, shape);
			}
		}
		return shape;
	}

	private static Shape parse(String text) {
		try {
			return shape(JSON.readTree(Surrogates.unescape(text)));
		}
		catch (JacksonException ex) {
			throw new IllegalArgumentException("Its shape is malformed: " + ex.getOriginalMessage(), ex);
		}
	}

	/** A label that a later release may add is read as no shape. */
	private static Shape shape(JsonNode tree) {
		if (tree.isMissingNode() || tree.isNull()) {
			return Bare.PLAIN;
		}
		String label = (tree.isString() ? tree : tree.path("is")).asString();
		JsonNode of = tree.path("of");
		return switch (label) {
			case "null" -> Bare.NULL;
			case "Optional" -> new Maybe(shape(of));
			case "List", "Set", "Array" ->
				new Elements(Container.valueOf(label.toUpperCase(Locale.ROOT)), shape(tree.path("component")),
						of.isArray() ? of.valueStream().map(ShapeText::shape).toList() : List.of(shape(of)),
						tree.path("which").valueStream().map(JsonNode::intValue).toList());
			case "Map", "Chemical" -> new Entries(label.equals("Chemical"), shape(tree.path("keys")), shape(of),
					each(tree.path("members"), ShapeText::shape));
			case "Fields", "Object" -> new Instance(
					new ClassMark(tree.required("name").asString(), tree.required("id").asString(),
							texts(tree.path("above")), optional(tree, "type")),
					optional(tree, "exact"), optional(tree, "wraps"),
					label.equals("Fields") ? each(tree.path("members"), ShapeText::shape) : null,
					each(tree.path("names"), JsonNode::asString), new LinkedHashSet<>(texts(tree.path("omitted"))));
			default -> {
				ValueType type = ValueType.labelled(label);
				yield (type != null) ? new Value(type, optional(tree, "exact")) : Bare.AS_WRITTEN;
			}
		};
	}

	private static @Nullable String optional(JsonNode tree, String name) {
		return tree.hasNonNull(name) ? tree.get(name).asString() : null;
	}

	private static List<String> texts(JsonNode array) {
		return array.valueStream().map(JsonNode::asString).toList();
	}

	private static <T> Map<String, T> each(JsonNode object, Function<JsonNode, T> reader) {
		Map<String, T> all = new LinkedHashMap<>();
		object.forEachEntry((name, value) -> all.put(name, reader.apply(value)));
		return all;
	}

	private record Printed(Shape shape, String text) {
	}

}
