package dev.organic.delivery.internal.json;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.delivery.internal.json.Shape.Bare;
import dev.organic.delivery.internal.json.Shape.Container;
import dev.organic.delivery.internal.json.Shape.Elements;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;
import dev.organic.delivery.internal.json.Shape.Maybe;
import dev.organic.delivery.internal.json.Shape.Value;

/**
 * Finds the {@link Shape} of one chemical, by going through it and its JSON side by side.
 * The JSON leads, so a value that contains itself ends where its JSON does.
 */
final class ShapeTracer {

	/** An element is tried against this many shapes before it gets one of its own. */
	private static final int MAX_TRIES = 16;

	private final Originals originals = Originals.empty();

	private final ChemicalMappers mappers;

	private final KnownClasses classes;

	ShapeTracer(ChemicalMappers mappers, KnownClasses classes) {
		this.mappers = mappers;
		this.classes = classes;
	}

	Originals originals() {
		return originals;
	}

	Shape ofChemical(Object chemical, Map<String, @Nullable Object> json) {
		if (chemical instanceof String) {
			return new Value(Objects.requireNonNull(ValueType.of(String.class)), null);
		}
		return Chemicals.isSchemaless(chemical.getClass())
				? entries(!(chemical instanceof Map<?, ?>), Chemicals.fieldsOf(chemical), json)
				: instance(Proxies.target(chemical), json);
	}

	private Shape trace(@Nullable Object value, @Nullable Object json) {
		if (value instanceof Optional<?> optional) {
			return new Maybe(trace(optional.orElse(null), json));
		}
		if (value == null) {
			return (json == null) ? Bare.ANY : Bare.AS_WRITTEN;
		}
		if ((value instanceof String || value instanceof Integer || value instanceof Boolean) && value.equals(json)) {
			return Bare.PLAIN;
		}
		ValueType type = ValueType.of(value.getClass());
		if (type != null) {
			return value(type, value, json);
		}
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		if (value instanceof FieldCarrier chemical && members != null) {
			return entries(true, ChemicalMappers.membersOf(chemical, mappers.sources()), members);
		}
		if (value instanceof Map<?, ?> map) {
			return (members != null && members.size() == map.size()) ? entries(false, map, members) : Bare.AS_WRITTEN;
		}
		List<?> elements = PlainValues.elements(value);
		if (elements != null) {
			return (json instanceof List<?> list && list.size() == elements.size()) ? elements(value, elements, list)
					: Bare.AS_WRITTEN;
		}
		if (value instanceof Enum<?> constant) {
			return Instance.opaque(mark(constant.getDeclaringClass()),
					constant.name().equals(json) ? null : constant.name());
		}
		return (value instanceof Throwable || ClassMark.isJdk(value.getClass())) ? Bare.AS_WRITTEN
				: instance(Proxies.target(value), json);
	}

	private static Shape value(ValueType type, Object value, @Nullable Object json) {
		if (value instanceof JsonNode node) {
			return new Value(type, NodeNumbers.widthsOf(node));
		}
		Object read = type.parse(json);
		if (type.parser() == null || (value.equals(read) && read != null)) {
			return new Value(type, null);
		}
		// A number that a serializer has changed on purpose is not given away here.
		boolean changed = value instanceof BigDecimal decimal
				&& !(read instanceof BigDecimal written && written.compareTo(decimal) == 0);
		return changed ? Bare.AS_WRITTEN : new Value(type, type.printer().apply(value));
	}

	private Shape elements(Object container, List<?> elements, List<?> json) {
		List<Shape> variants = new ArrayList<>();
		List<Integer> which = new ArrayList<>(elements.size());
		Iterator<?> written = json.iterator();
		for (Object element : elements) {
			which.add(place(trace(element, written.next()), variants));
		}
		Class<?> component = container.getClass().getComponentType();
		return new Elements(
				(component != null) ? Container.ARRAY : (container instanceof Set<?>) ? Container.SET : Container.LIST,
				(component != null) ? ofClass(component) : Bare.ANY, variants.isEmpty() ? List.of(Bare.ANY) : variants,
				(variants.size() > 1) ? which : List.of());
	}

	private static int place(Shape shape, List<Shape> variants) {
		for (int i = 0; i < Math.min(variants.size(), MAX_TRIES); i++) {
			Shape merged = Shape.merge(variants.get(i), shape);
			if (merged != null) {
				variants.set(i, merged);
				return i;
			}
		}
		variants.add(shape);
		return variants.size() - 1;
	}

	/** Names a class that has no value of its own here: that of keys, or of an array. */
	private Shape ofClass(Class<?> type) {
		ValueType value = ValueType.of(type);
		return (value != null) ? new Value(value, null) : (ClassMark.isJdk(type) && !type.isEnum()) || type.isArray()
				? Bare.PLAIN : Instance.opaque(mark(type), null);
	}

	private Shape entries(boolean chemical, Map<?, ?> map, Map<String, @Nullable Object> json) {
		Map<String, Shape> members = new LinkedHashMap<>();
		Shape keys = Bare.ANY;
		Shape all = Bare.ANY;
		Iterator<String> names = json.keySet().iterator();
		for (Map.Entry<?, ?> entry : map.entrySet()) {
			String next = names.hasNext() ? names.next() : "";
			String name = (entry.getKey() instanceof String text && json.containsKey(text)) ? text : next;
			Shape value = trace(entry.getValue(), json.get(name));
			members.put(name, value);
			all = (members.size() == 1) ? value : (all != null) ? Shape.merge(all, value) : null;
			keys = Objects.requireNonNullElse(Shape.merge(keys, ofKey(entry.getKey())), Bare.AS_WRITTEN);
		}
		return (all != null) ? new Entries(chemical, keys, all, Map.of())
				: new Entries(chemical, keys, Bare.PLAIN, members);
	}

	private Shape ofKey(@Nullable Object key) {
		return (key == null || key instanceof String) ? Bare.PLAIN
				: ofClass((key instanceof Enum<?> constant) ? constant.getDeclaringClass() : key.getClass());
	}

	private Shape instance(Object value, @Nullable Object json) {
		ClassMark mark = mark(value.getClass());
		WritingMapper.Layout layout = mappers.writing().layoutOf(value.getClass());
		Map<String, @Nullable Object> written = JsonTree.asObject(json);
		if (written != null) {
			originals.objects().put(written, value);
		}
		if (written == null || !layout.byFields()) {
			return wrapper(mark, value, json);
		}
		Map<String, Shape> members = new LinkedHashMap<>();
		Set<String> omitted = new TreeSet<>();
		boolean spreads = false;
		for (WritingMapper.Property property : layout.properties().values()) {
			String name = property.writer().getName();
			spreads |= property.spread();
			if (!property.spread()) {
				Object field = property.read(value);
				if (field == null && !written.containsKey(name)) {
					omitted.add(name);
				}
				members.put(name,
						property.custom() ? Bare.AS_WRITTEN
								: (field == null && Bare.hasEmptyValue(property.writer().getType().getRawClass()))
										? Bare.NULL : trace(field, written.get(name)));
			}
		}
		if (spreads) {
			traceSpread(value, layout, written, members);
		}
		return new Instance(mark, null, null, members, layout.renamed(), omitted);
	}

	/** The entries of an {@code @JsonAnyGetter} stand among the object's own members. */
	private void traceSpread(Object value, WritingMapper.Layout layout, Map<String, @Nullable Object> written,
			Map<String, Shape> members) {
		for (WritingMapper.Property property : layout.properties().values()) {
			if (property.spread() && property.writer().getMember().getValue(value) instanceof Map<?, ?> map) {
				map.forEach((name, entry) -> members.computeIfAbsent(String.valueOf(name),
						(free) -> trace(entry, written.get(free))));
			}
		}
		written.keySet().forEach((name) -> members.putIfAbsent(name, Bare.AS_WRITTEN));
	}

	/**
	 * An id of its own class is often written as just its value, and is read by paths.
	 */
	private Shape wrapper(ClassMark mark, Object value, @Nullable Object json) {
		ClassShape shape = ClassShape.of(value.getClass());
		if (shape.names().size() == 1 && json != null) {
			String name = shape.names().iterator().next();
			Object only = shape.read(name, value);
			if (only != null && PlainValues.key(json) != null
					&& Objects.equals(PlainValues.key(json), PlainValues.key(only))) {
				return new Instance(mark, null, name, Map.of(name, trace(only, json)), Map.of(), Set.of());
			}
		}
		return Instance.opaque(mark, null);
	}

	private ClassMark mark(Class<?> type) {
		ClassMark mark = classes.markOf(type);
		originals.classes().put(mark.id(), type);
		return mark;
	}

}
