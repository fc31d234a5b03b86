package dev.organic.delivery.internal.json;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;

import dev.organic.delivery.internal.json.Shape.Container;
import dev.organic.delivery.internal.json.Shape.Elements;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;
import dev.organic.delivery.internal.json.Shape.Maybe;
import dev.organic.delivery.internal.json.Shape.Value;

/**
 * Reads JSON by its {@link Shape} alone, for a place that declares no class: a field of a
 * {@code Chemical}, or one of type {@code Object}.
 *
 * @param exact whether an object that cannot be made again is a {@link Misfit}. Else it
 * becomes a map of its fields, and an enum constant its name.
 */
record ValueReader(ClassFiller filler, ClassChoice choice, boolean exact) {

	@Nullable Object read(@Nullable Object json, Shape shape) {
		if (shape instanceof Maybe maybe) {
			return Optional.ofNullable(read(json, maybe.content()));
		}
		if (json == null) {
			return (shape instanceof Value value && value.type().type().getName().startsWith("java.util.Optional"))
					? value(null, value) : null;
		}
		if (shape instanceof Value value) {
			return value(json, value);
		}
		if (shape instanceof Instance instance) {
			return instance(json, instance);
		}
		if (json instanceof List<?> list && shape instanceof Elements elements) {
			return elements(list, elements);
		}
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		return (members != null && shape instanceof Entries entries) ? entries(members, entries) : json;
	}

	private @Nullable Object value(@Nullable Object json, Value shape) {
		Object parsed = (json != null) ? shape.read(json) : null;
		try {
			return (parsed != null) ? parsed
					: filler.readAsWritten(json, filler.types().constructType(shape.type().type()));
		}
		catch (Misfit ex) {
			return json;
		}
	}

	private @Nullable Object instance(Object json, Instance shape) {
		if (choice.source() == Source.REPLY) {
			return json;
		}
		Class<?> type = choice.forAnyPlace(shape.mark());
		try {
			if (type != null) {
				JavaType place = filler.types().constructType(type);
				Object original = choice.original(json, place);
				return (original != null) ? original : filler.read(json, shape, place);
			}
			if (exact) {
				throw Misfit.undeclared(choice.classes().nameOf(shape.mark()));
			}
		}
		catch (Misfit ex) {
			if (exact) {
				throw ex;
			}
		}
		String wrapped = shape.wraps();
		// Only the store has to match by paths as before. Others may know just the JSON.
		if (wrapped != null && choice.source() == Source.STORE) {
			return Collections.singletonMap(wrapped, read(json, shape.member(wrapped)));
		}
		Map<String, @Nullable Object> members = JsonTree.asObject(json);
		return (shape.constant() != null) ? shape.constant() : (members != null) ? fields(members, shape) : json;
	}

	/** Reads an object's members under their names in Java. */
	Map<String, @Nullable Object> fields(Map<String, @Nullable Object> json, Shape shape) {
		Instance instance = (shape instanceof Instance object) ? object : null;
		Map<String, @Nullable Object> fields = RenamedFields.of((instance != null) ? instance.names() : Map.of(),
				choice.source() != Source.STORE);
		((instance != null) ? instance.complete(json) : json).forEach((name, value) -> fields
			.put((instance != null) ? instance.javaName(name) : name, readAt(name, value, shape.member(name))));
		return fields;
	}

	private @Nullable Object readAt(Object step, @Nullable Object json, Shape shape) {
		try {
			return read(json, shape);
		}
		catch (Misfit ex) {
			throw ex.at(step);
		}
	}

	private Object elements(List<?> json, Elements shape) {
		List<@Nullable Object> elements = new ArrayList<>(json.size());
		json.forEach((element) -> elements.add(readAt(elements.size(), element, shape.element(elements.size()))));
		if (shape.container() != Container.ARRAY) {
			return (shape.container() == Container.SET) ? new LinkedHashSet<>(elements) : elements;
		}
		Class<?> component = classOf(shape.component());
		return elements.toArray((Object[]) Array.newInstance(
				(component != null && elements.stream().allMatch((each) -> each == null || component.isInstance(each)))
						? component : Object.class,
				0));
	}

	/** Returns the class of keys or of an array's elements, if it is known. */
	@Nullable Class<?> classOf(Shape shape) {
		return (shape instanceof Value value) ? value.type().type()
				: (shape instanceof Instance instance) ? choice.forAnyPlace(instance.mark()) : null;
	}

	private Object entries(Map<String, @Nullable Object> json, Entries shape) {
		if (shape.chemical()) {
			Map<String, @Nullable Object> fields = new ValueReader(filler, choice, false).fields(json, shape);
			return Objects.requireNonNullElse(ChemicalModule.chemicalOf(fields), fields);
		}
		Map<String, @Nullable Object> values = fields(json, shape);
		Class<?> keyClass = classOf(shape.keys());
		try {
			Object keys = (keyClass == null) ? null
					: filler.readAsWritten(
							values.keySet()
								.stream()
								.collect(Collectors.toMap(Function.identity(), Function.identity(), (a, b) -> a,
										LinkedHashMap::new)),
							filler.types().constructMapType(LinkedHashMap.class, keyClass, Object.class));
			if (keys instanceof Map<?, ?> names) {
				Map<Object, @Nullable Object> typed = new LinkedHashMap<>();
				names.forEach((key, name) -> typed.put(key, values.get(name)));
				return typed;
			}
			return values;
		}
		catch (Misfit ex) {
			return values;
		}
	}

}
