package dev.organic.delivery.internal.json;

import java.util.List;

import dev.organic.delivery.internal.json.Shape.Instance;

/**
 * A class may be made of another only as a view of that one's fields.
 *
 * @param missing the properties of the class being made that the other lacks
 * @param unknown how many of the other's it lacks in turn
 */
record ViewCheck(List<String> missing, int unknown) {

	static final ViewCheck NONE = new ViewCheck(List.of(), 0);

	/** Refuses an object in which a field is empty only because no one sent it. */
	void check(Object made, Instance sent, ClassChoice choice) {
		if (missing.isEmpty() || sent.members() == null || isNewerVersion(made, sent.mark(), choice)) {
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

	/** A class that is gone, or is another cell's, may have become this one. */
	private boolean isNewerVersion(Object made, ClassMark sent, ClassChoice choice) {
		return choice.source() == Source.CALL
				|| (choice.source() != Source.MEMORY && choice.classes().met(sent.id()) == null
						&& (unknown == 0 || sent.name().equals(choice.classes().markOf(made.getClass()).name())));
	}

}
