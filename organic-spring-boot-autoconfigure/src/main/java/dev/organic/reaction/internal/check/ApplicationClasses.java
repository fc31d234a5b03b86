package dev.organic.reaction.internal.check;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.context.ApplicationContext;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.util.ClassUtils;

import dev.organic.chemical.ChemicalType;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.delivery.internal.json.ChemicalJson;

/**
 * Finds the classes that may be emitted though no reaction takes them. It reads the
 * application's packages, and only once a pattern needs that.
 */
final class ApplicationClasses {

	private static final Log logger = LogFactory.getLog(ApplicationClasses.class);

	/** The names of classes, by their package and then by the type of their instances. */
	private final Map<String, Map<String, List<String>>> byType = new ConcurrentHashMap<>();

	/** The names of subclasses, by their package and their superclass. */
	private final Map<List<Object>, List<String>> subclasses = new ConcurrentHashMap<>();

	private final PackageScan scan;

	ApplicationClasses(ApplicationContext context) {
		this.scan = PackageScan.of(context);
	}

	/** Returns those whose {@link ChemicalType} is a type. */
	List<Class<?>> named(String type) {
		return withType(type, scan.packages()).filter((each) -> ClassShape.of(each).isNamed()).toList();
	}

	/** Returns the classes of the same type of which a form's is only a view. */
	List<ChemicalForm> widerThan(ChemicalForm form) {
		String type = form.type();
		Class<?> view = form.fields().type();
		if (type == null || view == Object.class) {
			return List.of();
		}
		return withType(type, near(view)).filter((other) -> other != view && ChemicalJson.isViewOf(view, other))
			.map((other) -> new ChemicalForm(type, DeclaredChemicals.exactly(other)))
			.toList();
	}

	boolean hasSubclassWith(Class<?> type, String field) {
		return load(near(type).flatMap((name) -> subclasses.computeIfAbsent(List.of(name, type),
				(key) -> scan.in(name, new AssignableTypeFilter(type)).map(AnnotationMetadata::getClassName).toList())
			.stream())).anyMatch((subclass) -> ClassShape.of(subclass).names().contains(field));
	}

	private Stream<String> near(Class<?> type) {
		return Stream.concat(scan.packages(), Stream.of(type.getPackageName()).filter((name) -> !name.isEmpty()));
	}

	private Stream<Class<?>> withType(String type, Stream<String> packages) {
		return load(packages
			.flatMap((name) -> byType.computeIfAbsent(name, this::typesIn).getOrDefault(type, List.of()).stream()));
	}

	private Map<String, List<String>> typesIn(String name) {
		return scan.in(name, (reader, readers) -> reader.getClassMetadata().isConcrete())
			.collect(Collectors.groupingBy(PackageScan::typeOf,
					Collectors.mapping(AnnotationMetadata::getClassName, Collectors.toList())));
	}

	private Stream<Class<?>> load(Stream<String> names) {
		return names.distinct().flatMap((name) -> {
			try {
				Class<?> type = ClassUtils.forName(name, scan.resources().getClassLoader());
				var unused = ClassShape.of(type).names();
				return Stream.of(type);
			}
			catch (ClassNotFoundException | LinkageError | RuntimeException ex) {
				logger.debug("Passing over " + name + ", whose fields cannot be read", ex);
				return Stream.<Class<?>>empty();
			}
		});
	}

}
