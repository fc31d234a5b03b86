package dev.organic.actuate.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.Show;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.MaskedValue;
import dev.organic.chemical.internal.field.Outline;

/** Hides values as {@code /actuator/env} does. */
public final class ValueMasking {

	private final Show show;

	private final Set<String> roles;

	private final List<SanitizingFunction> functions;

	private final Sanitizer sanitizer;

	public ValueMasking(Show show, Set<String> roles, List<SanitizingFunction> functions) {
		this.show = show;
		this.roles = Set.copyOf(roles);
		this.functions = functions;
		this.sanitizer = new Sanitizer(functions);
	}

	/**
	 * Whether values are shown to a caller. JMX has no security context, and counts as
	 * authorized.
	 */
	boolean shows(@Nullable SecurityContext caller) {
		return (caller != null) ? show.isShown(caller, roles) : show.isShown(true);
	}

	/** Whether a caller may see text that no sanitizing function can look into. */
	boolean showsAll(@Nullable SecurityContext caller) {
		return shows(caller) && !hidesSome();
	}

	/** Whether some values may be hidden even from a caller who is shown values. */
	boolean hidesSome() {
		return !functions.isEmpty();
	}

	Map<String, @Nullable Object> fields(Object chemical, boolean shown) {
		return Outline.fields(chemical, mask(shown));
	}

	/**
	 * Whether a chemical's masked fields are all as they were. Only then may its key or
	 * an error's message be shown, which can hold any of them.
	 */
	boolean hidesNothing(Object chemical, Map<String, @Nullable Object> masked, boolean shown) {
		return shown && (!hidesSome() || masked.equals(Outline.fields(chemical, Outline.Mask.NONE)));
	}

	/** As the other, for all the chemicals that a key was read from. */
	boolean hidesNothing(List<?> chemicals, boolean shown) {
		return shown && (!hidesSome() || (!chemicals.isEmpty()
				&& chemicals.stream().allMatch((each) -> hidesNothing(each, fields(each, true), true))));
	}

	/**
	 * Masks a key.
	 * @param plain whether its chemical has nothing hidden
	 */
	static @Nullable String key(@Nullable String key, boolean plain) {
		return (plain || key == null) ? key : SanitizableData.SANITIZED_VALUE;
	}

	/** Returns a chemical without the values that the sanitizing functions hide. */
	Object sanitized(Object chemical) {
		return hidesSome() ? Chemical.of(Chemicals.typeOf(chemical), MaskedValue.fieldsOf(chemical, mask(true)))
				: chemical;
	}

	private Outline.Mask mask(boolean shown) {
		return (path, value) -> sanitizer.sanitize(new SanitizableData(null, path, value), shown);
	}

}
