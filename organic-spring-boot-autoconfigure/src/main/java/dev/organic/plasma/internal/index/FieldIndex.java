package dev.organic.plasma.internal.index;

import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.PlainValues;

/** The patterns that test one field, and those that test fields inside it. */
final class FieldIndex {

	/** The step from a list to each of its elements. No path has an empty name. */
	static final FieldStep ELEMENTS = new FieldStep("");

	/**
	 * With more fields than this, it is cheaper to go by the names that the chemical has.
	 */
	private static final int FEW = 16;

	private static final FieldIndex[] NONE = {};

	/** Null for the chemical itself. */
	private final @Nullable FieldStep field;

	private final Runnable detach;

	private volatile @Nullable ValueIndex values;

	/** The patterns that test the elements of a list in this field. */
	private volatile @Nullable FieldIndex elements;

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
		Object value;
		try {
			value = Objects.requireNonNull(field).read(owner, root);
		}
		catch (RuntimeException ex) {
			forEachNode(matches::testOneByOne);
			return;
		}
		if (value != PlainValues.MISSING) {
			visitValue(value, matches);
		}
	}

	private void visitValue(@Nullable Object value, MatchCollector matches) {
		ValueIndex index = values;
		if (index != null) {
			index.visit(value, matches);
		}
		if (value != null && (few.length > 0 || many != null)) {
			visitFields(value, matches);
		}
		FieldIndex each = elements;
		if (each != null) {
			each.visitElements(value, matches);
		}
	}

	private void visitElements(@Nullable Object list, MatchCollector matches) {
		Collection<?> all = (list instanceof String) ? null : PlainValues.collection(list);
		if (all == null) {
			return;
		}
		matches.expectRepeats();
		try {
			for (Object element : all) {
				visitValue(PlainValues.present(element), matches);
			}
		}
		catch (RuntimeException ex) {
			// A lazy collection of JPA's fails only here.
			forEachNode(matches::testOneByOne);
		}
	}

	/** Shows the nodes that this field, and those inside it, lead to directly. */
	void forEachNode(Consumer<IndexNode> action) {
		Stream.ofNullable(values).forEach((index) -> index.forEachNode(action));
		Stream.concat(Arrays.stream(few), Stream.ofNullable(elements)).forEach((child) -> child.forEachNode(action));
		Stream.ofNullable(many).forEach((byStep) -> byStep.values().forEach((child) -> child.forEachNode(action)));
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

	private FieldIndex elements() {
		FieldIndex each = elements;
		if (each == null) {
			each = new FieldIndex(ELEMENTS, () -> {
				elements = null;
				detachIfEmpty();
			});
			elements = each;
		}
		return each;
	}

	FieldIndex child(FieldStep step) {
		if (step.step().isEmpty()) {
			return elements();
		}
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
		if (values == null && elements == null && few.length == 0 && (byStep == null || byStep.isEmpty())) {
			detach.run();
		}
	}

}
