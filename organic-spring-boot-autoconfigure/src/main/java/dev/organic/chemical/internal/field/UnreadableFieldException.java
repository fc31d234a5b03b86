package dev.organic.chemical.internal.field;

/** A getter threw. */
public final class UnreadableFieldException extends IllegalStateException {

	UnreadableFieldException(String name, Class<?> owner, Throwable cause) {
		super("The getter of field '%s' in %s threw %s. Mend the getter, or match on another field.".formatted(name,
				owner.getName(), cause), cause);
	}

}
