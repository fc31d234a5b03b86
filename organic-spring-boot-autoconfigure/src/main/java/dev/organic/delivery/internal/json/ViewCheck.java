package dev.organic.delivery.internal.json;

import java.util.List;

import dev.organic.delivery.internal.json.Shape.Instance;

/**
 * A class may be made of another only as a view of that one's fields.
 *
 * @param missing the properties of the class being made that the other lacks
 * @param unknown how many of the other's it lacks in turn
 */
record ViewCheck(List<String> missing, int shared, int unknown) {

	static final ViewCheck NONE = new ViewCheck(List.of(), 0, 0);

	/** Refuses an object in which a field is empty only because no one sent it. */
	void check(Object made, Instance sent, ClassChoice choice) {
		if (missing.isEmpty() || sent.members() == null || isNewerVersion(sent.mark(), choice)) {
			return;
		}
		for (String name : missing) {
			StateField field = StateField.named(made.getClass(), name);
			if (field != null && !field.isOptional() && field.isUnsetIn(made)) {
				throw new Misfit(
						"the %s that was sent has no such field, so %s is no view of it. Declare the field as Optional or @Nullable, or give one of the classes another @ChemicalType."
							.formatted(choice.classes().nameOf(sent.mark()), made.getClass().getName()))
					.at(name);
			}
		}
	}

	/** Refuses a map that lacks a field which a class needs. */
	void checkMap(Class<?> type) {
		if (missing.stream()
			.map((name) -> StateField.named(type, name))
			.anyMatch((field) -> field != null && !field.isOptional())) {
			throw new Misfit("the map lacks a field of " + type.getName() + ".");
		}
	}

	/** A class that is gone, or is another cell's, may have become this one. */
	private boolean isNewerVersion(ClassMark sent, ClassChoice choice) {
		return !choice.sketch() && (choice.source() == Source.CALL || (choice.source() != Source.MEMORY
				&& choice.classes().met(sent.id()) == null && unknown == 0 && shared > 0));
	}

}
