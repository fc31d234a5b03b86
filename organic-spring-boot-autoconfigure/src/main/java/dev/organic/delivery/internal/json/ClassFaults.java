package dev.organic.delivery.internal.json;

import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

import tools.jackson.core.JacksonException;
import tools.jackson.databind.JavaType;

import org.springframework.util.StringUtils;

import dev.organic.delivery.internal.json.ReadingMapper.Layout;
import dev.organic.delivery.internal.json.ReadingMapper.Style;

/**
 * Finds what a class shows, with no instance at hand, of values that could not arrive
 * whole. It errs toward silence, since each emit is checked too.
 */
final class ClassFaults {

	private final Set<JavaType> visited = new HashSet<>();

	private final List<String> faults = new ArrayList<>();

	private final ChemicalMappers mappers;

	private final KnownClasses classes;

	private ClassFaults(ChemicalMappers mappers, KnownClasses classes) {
		this.mappers = mappers;
		this.classes = classes;
	}

	static List<String> of(Type type, ChemicalMappers mappers, KnownClasses classes) {
		ClassFaults search = new ClassFaults(mappers, classes);
		search.visit(mappers.javaNames().types().constructType(type), "", 0);
		return search.faults;
	}

	/**
	 * @param depth ends a type whose arguments grow with each level
	 */
	private void visit(JavaType type, String path, int depth) {
		if (depth > 32 || !visited.add(type)) {
			return;
		}
		try {
			Layout layout = mappers.javaNames().layoutOf(type);
			if (type.getContentType() != null && layout.style() == Style.PASSING) {
				visit(type.getContentType(), path, depth + 1);
			}
			else if (layout.style() == Style.ABSTRACT) {
				visitCases(type.getRawClass(), layout, path, depth);
			}
			else if (layout.style() == Style.BEAN && !ClassMark.isJdk(type.getRawClass()) && !type.isThrowable()) {
				visitBean(type.getRawClass(), layout, path, depth);
			}
		}
		catch (JacksonException ex) {
			add(path, ex.getOriginalMessage() + ".");
		}
	}

	private void visitCases(Class<?> type, Layout layout, String path, int depth) {
		List<Class<?>> cases = classes.declared()
			.values()
			.stream()
			.filter((each) -> type.isAssignableFrom(each) && KnownClasses.isConcrete(each))
			.sorted(Comparator.comparing(Class::getName))
			.toList();
		if (cases.isEmpty() && !layout.typed()) {
			add(path, "no class that the code declares is a " + type.getName()
					+ ". Seal it, or list its classes in @JsonSubTypes.");
		}
		cases.forEach((each) -> visit(mappers.javaNames().types().constructType(each), path, depth + 1));
	}

	private void visitBean(Class<?> type, Layout layout, String path, int depth) {
		if (layout.maker() == ReadingMapper.Maker.NONE && ClassFiller.kotlinObject(type) == null) {
			add(path, "Jackson cannot make a " + type.getName() + ". " + Misfit.howToMake(type));
			return;
		}
		String prefix = path.isEmpty() ? "" : path + ".";
		WritingMapper.Layout written = mappers.writing().layoutOf(type);
		for (StateField field : written.byFields() ? StateField.of(type) : List.<StateField>of()) {
			if (field.isVisible() && field.isDueIn(type) && field.isGivenTo(type)
					&& !mappers.sources().leavesOut(type, field.name()) && !written.covers(field)) {
				add(prefix + field.name(), StateComparison.NOT_WRITTEN + Misfit.kotlinCure(type));
			}
		}
		layout.properties()
			.stream()
			.filter((property) -> !property.custom() && !mappers.sources().leavesOut(type, property.javaName()))
			.forEach((property) -> visit(property.type(), prefix + property.javaName(), depth + 1));
	}

	private void add(String path, String fault) {
		faults.add(path.isEmpty() ? StringUtils.capitalize(fault) : "At the field '" + path + "', " + fault);
	}

}
