package dev.organic.chemical.internal.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

import org.jspecify.annotations.Nullable;

/** A dotted path into a chemical. */
public final class FieldPath {

	private final String text;

	private final FieldStep[] steps;

	private FieldPath(String text, FieldStep[] steps) {
		this.text = text;
		this.steps = steps;
	}

	public static FieldPath of(String text) {
		if (text.indexOf('.') < 0) {
			return new FieldPath(text, new FieldStep[] { new FieldStep(text) });
		}
		List<String> names = new ArrayList<>(List.of(text.split("\\.", -1)));
		if (names.get(0).equals("fields") && names.get(1).equals(Chemicals.TYPE)) {
			names.remove(0);
			names.set(0, FieldStep.OWN_TYPE);
		}
		return new FieldPath(text, names.stream().map(FieldStep::new).toArray(FieldStep[]::new));
	}

	public String text() {
		return text;
	}

	public List<FieldStep> steps() {
		return List.of(steps);
	}

	/** Returns what follows the first step, for a path with several. */
	public FieldPath rest() {
		return new FieldPath(text.substring(steps[0].step().length() + 1), Arrays.copyOfRange(steps, 1, steps.length));
	}

	/** Whether this is the path {@code type}. */
	public boolean isType() {
		return text.equals(Chemicals.TYPE);
	}

	/** As {@link FieldStep#read}. */
	public @Nullable Object read(@Nullable Object target, boolean root) {
		Object value = steps[0].read(target, root);
		for (int i = 1; i < steps.length; i++) {
			value = steps[i].read(value, false);
		}
		return value;
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof FieldPath that && text.equals(that.text);
	}

	@Override
	public int hashCode() {
		return text.hashCode();
	}

	@Override
	public String toString() {
		return text;
	}

}
