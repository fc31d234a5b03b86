package dev.organic.reaction.internal.check;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.field.ClassShape;

/**
 * Finds the classes that a setting means by a name. The cheapest places are searched
 * first.
 */
public final class ClassNames {

	private static final Map<Class<?>, List<Class<?>>> SUPERTYPES = new ConcurrentReferenceHashMap<>(64,
			ConcurrentReferenceHashMap.ReferenceType.WEAK);

	private static final Pattern FULL_NAME = Pattern.compile("[\\p{L}\\p{N}_$.]+");

	private final Map<String, List<Class<?>>> found = new ConcurrentHashMap<>();

	private final PackageScan scan;

	private final SingletonSupplier<List<AnnotationMetadata>> application;

	private final Collection<Class<?>> taken;

	/**
	 * Makes one.
	 * @param taken a live view of the classes that reactions take
	 */
	public ClassNames(PackageScan scan, Collection<Class<?>> taken) {
		this.scan = scan;
		this.taken = taken;
		this.application = SingletonSupplier.of(() -> scan.application().toList());
	}

	/** Returns a class with all its superclasses and interfaces. */
	public static List<Class<?>> supertypesOf(Class<?> type) {
		List<Class<?>> known = SUPERTYPES.get(type);
		if (known == null) {
			known = Stream
				.concat(Stream.of(type),
						Stream
							.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()),
									Arrays.stream(type.getInterfaces()))
							.flatMap((each) -> supertypesOf(each).stream()))
				.distinct()
				.toList();
			SUPERTYPES.put(type, known);
		}
		return known;
	}

	/** Returns the names by which a setting may mean a class. */
	public static Stream<String> namesOf(Class<?> type) {
		return Stream
			.of(ClassShape.of(type).type(), type.getSimpleName(), type.getName(), type.getName().replace('$', '.'))
			.filter((name) -> !name.isEmpty())
			.distinct();
	}

	/** Whether a name is written as a class's is, and not as {@code order.placed}. */
	public static boolean looksLikeAClass(String name) {
		String last = name.substring(name.lastIndexOf('.') + 1);
		return FULL_NAME.matcher(name).matches() && !last.isEmpty() && Character.isUpperCase(last.charAt(0));
	}

	public List<Class<?>> resolve(String name) {
		return found.computeIfAbsent(name, (key) -> Stream
			.<Supplier<Stream<Class<?>>>>of(() -> known().filter((type) -> namesOf(type).anyMatch(name::equals)),
					() -> byFullName(name), () -> inApplication(name), () -> inLibraries(name))
			.map((place) -> place.get().toList())
			.filter((classes) -> !classes.isEmpty())
			.findFirst()
			.orElse(List.of()));
	}

	private Stream<Class<?>> known() {
		return taken.stream().flatMap((type) -> supertypesOf(type).stream()).distinct();
	}

	/** Any number of the last dots may stand before a nested class. */
	private Stream<Class<?>> byFullName(String name) {
		return !FULL_NAME.matcher(name).matches() ? Stream.empty()
				: Stream
					.iterate(name, (each) -> each.contains("."), (each) -> each.replaceFirst("\\.([^.]*)$", "\\$$1"))
					.flatMap(scan::load);
	}

	private Stream<Class<?>> inApplication(String name) {
		return application.obtain()
			.stream()
			.filter((each) -> PackageScan.typeOf(each).equals(name) || PackageScan.simpleNameOf(each).equals(name))
			.flatMap((each) -> scan.load(each.getClassName()));
	}

	/** It lists every jar, so it comes last. */
	private Stream<Class<?>> inLibraries(String name) {
		return (!looksLikeAClass(name) || name.contains(".")) ? Stream.empty() : Stream.concat(
				Stream.of("java.lang.", "java.util.", "java.io.").flatMap((home) -> scan.load(home + name)),
				scan.matching("**/*" + name + ".class",
						(reader, readers) -> PackageScan.simpleNameOf(reader.getAnnotationMetadata()).equals(name))
					.flatMap((each) -> scan.load(each.getClassName())));
	}

	/** Whether the type or the full name of some class begins so. */
	public boolean anyBeginsWith(String prefix) {
		String folder = prefix.substring(0, prefix.lastIndexOf('.') + 1).replace('.', '/');
		return known().flatMap(ClassNames::namesOf).anyMatch((name) -> name.startsWith(prefix))
				|| application.obtain()
					.stream()
					.anyMatch((each) -> PackageScan.typeOf(each).startsWith(prefix)
							|| each.getClassName().replace('$', '.').startsWith(prefix))
				|| (FULL_NAME.matcher(prefix).matches() && (folder.isEmpty()
						? looksLikeAClass(prefix) && scan.files("**/" + prefix + "*.class").length > 0
						: scan.files(folder + "**/*.class").length > 0));
	}

	/** Lists the names that a misspelt one may have meant. */
	public Stream<String> candidates() {
		return Stream.concat(known().flatMap(ClassNames::namesOf),
				application.obtain().stream().map(PackageScan::typeOf));
	}

}
