package dev.organic.delivery.internal.json;

import java.lang.reflect.AnnotatedElement;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import tools.jackson.databind.annotation.JsonDeserialize;

import dev.organic.chemical.internal.field.Chemicals;

/** The names that a class's annotations accept from a chemical without a schema. */
public final class JsonNames {

	private final Class<?> type;

	private final Set<String> given = new HashSet<>();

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
					Stream.of(member.getParameters()).forEach(this::note);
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
		open |= Stream.of(JsonAnySetter.class, JsonUnwrapped.class, JsonCreator.class)
			.anyMatch(member::isAnnotationPresent);
	}

	/** Returns those that annotations give to its fields, or to an enum's constants. */
	public Set<String> given() {
		return Collections.unmodifiableSet(given);
	}

	/** Whether the class could take anything from a chemical's fields. */
	public boolean takesFrom(Object chemical) {
		Set<String> names = Chemicals.fieldsOf(chemical).keySet();
		return open || StateField.of(type).isEmpty() || !Collections.disjoint(names, given)
				|| FieldOverlap.of(type, names).shared() > 0;
	}

}
