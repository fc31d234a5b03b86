package dev.organic.plasma.internal.index;

import java.util.Arrays;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.PlainValues;

/** The patterns that test one field, and those that test fields inside it. */
final class FieldIndex {

	/**
	 * With more fields than this, it is cheaper to go by the names that the chemical has.
	 */
	private static final int FEW = 16;

	private static final FieldIndex[] NONE = {};

	/** Null for the chemical itself. */
	private final @Nullable FieldStep field;

	private final Runnable detach;

	private volatile @Nullable ValueIndex values;

	/** The children while they are few. */
	private volatile FieldIndex[] few = NONE;

	/** The children once they have been many. */
	private volatile @Nullable ShrinkingMap<String, FieldIndex> many;

	FieldIndex(@Nullable FieldStep field, Runnable detach) {
		this.field = field;
		this.detach = detach;
	}

	/**
	 * Visits the nodes that the fields of a chemical, or of a value inside one, lead to.
	 */
	void visitFields(Object owner, MatchCollector matches) {
		// A writer fills the map before it empties the array, so this order misses
		// nothing.
		FieldIndex[] children = few;
		ShrinkingMap<String, FieldIndex> byStep = many;
		if (byStep != null) {
			visitByName(owner, byStep, matches);
			return;
		}
		for (FieldIndex child : children) {
			child.visit(owner, field == null, matches);
		}
	}

	private void visitByName(Object owner, ShrinkingMap<String, FieldIndex> byStep, MatchCollector matches) {
		for (String name : Chemicals.namesIn(owner)) {
			for (String step : FieldStep.stepsFor(name)) {
				FieldIndex child = byStep.get(step);
				if (child != null) {
					child.visit(owner, field == null, matches);
				}
			}
		}
	}

	private void visit(Object owner, boolean root, MatchCollector matches) {
		Object value = Objects.requireNonNull(field).read(owner, root);
		if (value == PlainValues.MISSING) {
			return;
		}
		ValueIndex index = values;
		if (index != null) {
			index.visit(value, matches);
		}
		if (value != null && (few.length > 0 || many != null)) {
			visitFields(value, matches);
		}
	}

	ValueIndex values() {
		ValueIndex index = values;
		if (index == null) {
			index = new ValueIndex(this::valuesChanged);
			values = index;
		}
		return index;
	}

	private void valuesChanged() {
		ValueIndex index = values;
		if (index != null && index.isEmpty()) {
			values = null;
			detachIfEmpty();
		}
	}

	FieldIndex child(FieldStep step) {
		ShrinkingMap<String, FieldIndex> byStep = many;
		FieldIndex child = (byStep != null) ? byStep.get(step.step()) : null;
		for (FieldIndex candidate : few) {
			child = candidate.step().equals(step.step()) ? candidate : child;
		}
		return (child != null) ? child : add(new FieldIndex(step, () -> remove(step.step())));
	}

	private FieldIndex add(FieldIndex child) {
		ShrinkingMap<String, FieldIndex> byStep = many;
		if (byStep == null && few.length < FEW) {
			FieldIndex[] grown = Arrays.copyOf(few, few.length + 1);
			grown[few.length] = child;
			few = grown;
			return child;
		}
		byStep = (byStep != null) ? byStep : new ShrinkingMap<>();
		for (FieldIndex older : few) {
			byStep.put(older.step(), older);
		}
		byStep.put(child.step(), child);
		many = byStep;
		few = NONE;
		return child;
	}

	private void remove(String step) {
		ShrinkingMap<String, FieldIndex> byStep = many;
		if (byStep != null) {
			byStep.remove(step);
		}
		few = Arrays.stream(few).filter((child) -> !child.step().equals(step)).toArray(FieldIndex[]::new);
		detachIfEmpty();
	}

	private String step() {
		return Objects.requireNonNull(field).step();
	}

	private void detachIfEmpty() {
		ShrinkingMap<String, FieldIndex> byStep = many;
		if (values == null && few.length == 0 && (byStep == null || byStep.isEmpty())) {
			detach.run();
		}
	}

}
