package dev.organic.delivery.internal.json;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Parameter;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import tools.jackson.databind.annotation.JsonDeserialize;

import dev.organic.chemical.internal.field.Chemicals;

/** The names that a class's annotations accept from a chemical without a schema. */
public final class JsonNames {

	private final Class<?> type;

	private final Set<String> given = new HashSet<>();

	/** The bare names of its setters and of its constructors' parameters. */
	private final Set<String> filled = new HashSet<>();

	/** Whether Jackson may fill it from names that cannot be told. */
	private boolean open;

	private JsonNames(Class<?> type) {
		this.type = type;
		for (Class<?> level = type; level != null && !ClassMark.isJdk(level); level = level.getSuperclass()) {
			open |= level.isAnnotationPresent(JsonDeserialize.class);
			Stream.of(level.getDeclaredFields()).forEach(this::note);
			Stream.concat(Stream.of(level.getDeclaredMethods()), Stream.of(level.getDeclaredConstructors()))
				.forEach((member) -> {
					note(member);
					if (member.getName().startsWith("set")) {
						filled.add(FieldOverlap.bare(member.getName().substring("set".length())));
					}
					for (Parameter parameter : member.getParameters()) {
						note(parameter);
						filled.add((member instanceof Constructor<?>) ? FieldOverlap.bare(parameter.getName()) : "");
					}
				});
		}
	}

	public static JsonNames of(Class<?> type) {
		return new JsonNames(type);
	}

	private void note(AnnotatedElement member) {
		JsonProperty named = member.getAnnotation(JsonProperty.class);
		JsonAlias aliases = member.getAnnotation(JsonAlias.class);
		given.addAll((named != null) ? Set.of(named.value()) : Set.of());
		Stream.of((aliases != null) ? aliases.value() : new String[0]).forEach(given::add);
		open |= Stream.of(JsonAnySetter.class, JsonSetter.class, JsonUnwrapped.class, JsonCreator.class)
			.anyMatch(member::isAnnotationPresent);
	}

	/** Returns those that annotations give to its fields, or to an enum's constants. */
	public Set<String> given() {
		return Collections.unmodifiableSet(given);
	}

	/** Whether the class could take anything from a chemical, or needs nothing. */
	public boolean takesFrom(Object chemical) {
		Set<String> names = Chemicals.fieldsOf(chemical).keySet();
		FieldOverlap overlap = FieldOverlap.of(type, names);
		return open || overlap.shared() > 0 || overlap.missing() == 0
				|| names.stream().anyMatch((name) -> given.contains(name) || filled.contains(FieldOverlap.bare(name)));
	}

}
