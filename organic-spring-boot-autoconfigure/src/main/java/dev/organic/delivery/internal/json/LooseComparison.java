package dev.organic.delivery.internal.json;

import java.util.List;
import java.util.Map;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;

/** Compares an object with the map of fields that it has become in a {@code Chemical}. */
record LooseComparison(StateComparison values, ChemicalMappers mappers) {

	/** Compares the fields that a pattern sees. */
	void compareFields(Object given, Map<?, ?> arrived) {
		Object sent = Proxies.target(given);
		if (Chemicals.isSchemaless(sent.getClass())) {
			Chemicals.fieldsOf(sent).forEach((name, value) -> values.compareAt(name, value, arrived.get(name), true));
			return;
		}
		WritingMapper.Layout layout = mappers.writing().layoutOf(sent.getClass());
		ClassShape shape = ClassShape.of(sent.getClass());
		for (StateField field : dueFields(sent, layout)) {
			String name = field.name();
			WritingMapper.Property property = layout.properties().get(name);
			if (!shape.names().contains(name) || (property != null && property.custom())) {
				continue;
			}
			if (arrived.containsKey(name)) {
				values.compareAt(name, shape.read(name, sent), arrived.get(name), true);
			}
			else if (!field.isUnsetIn(sent)) {
				throw StateComparison.notWritten(sent).at(name);
			}
		}
	}

	/**
	 * An inline reaction could ask a value inside a chemical for more than a pattern
	 * sees.
	 */
	void compareValue(Object sent, Map<?, ?> arrived) {
		compareFields(sent, arrived);
		WritingMapper.Layout layout = mappers.writing().layoutOf(sent.getClass());
		List<StateField> due = dueFields(sent, layout);
		if (layout.byFields() && ClassMark.isJdk(sent.getClass()) && StateComparison.hasEquals(sent.getClass())) {
			throw new Misfit(
					"Jackson has no form for a " + sent.getClass().getName() + ". Send it as text, numbers or a list.");
		}
		// Hidden fields may be written under other names, but not if none is written at
		// all.
		boolean blank = due.stream().noneMatch(layout::covers);
		for (StateField field : due) {
			if ((blank || field.isVisible()) && !layout.covers(field) && !field.isUnsetIn(sent)
					&& field.isGivenTo(sent.getClass())) {
				throw StateComparison.notWritten(sent).at(field.name());
			}
		}
	}

	/** A class with a JSON form of its own arrives in that form. */
	private List<StateField> dueFields(Object sent, WritingMapper.Layout layout) {
		Class<?> type = sent.getClass();
		return (!layout.byFields() || sent instanceof Throwable) ? List.of()
				: StateField.of(type)
					.stream()
					.filter((field) -> field.isDueIn(type) && !mappers.sources().leavesOut(type, field.name()))
					.toList();
	}

}
