package dev.organic.delivery.internal.json;

import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.Digests;
import dev.organic.chemical.internal.field.ClassShape;

/**
 * Tells a class from others without giving the means to load it: a reader can only
 * compare it with the marks of the classes that its own code declares.
 *
 * @param name the simple name, after those of the classes that enclose it
 * @param id the first 8 bytes of the SHA-256 of the full name, in hex
 * @param above the ids of its supertypes, but for the JDK's
 * @param type its {@code @ChemicalType}, if it has one
 */
record ClassMark(String name, String id, List<String> above, @Nullable String type) {

	private static final String FOREIGN = "foreign";

	static ClassMark of(Class<?> type) {
		ClassShape shape = ClassShape.of(type);
		return new ClassMark(nameOf(type), Digests.idOf(type), supertypes(type).distinct().map(Digests::idOf).toList(),
				shape.isNamed() ? shape.type() : null);
	}

	private static String nameOf(Class<?> type) {
		String name = type.getName().substring(type.getName().lastIndexOf('.') + 1);
		return name.replace('$', '.');
	}

	/** Nearest first. */
	static Stream<Class<?>> supertypes(Class<?> type) {
		return Stream.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
			.filter((supertype) -> !isJdk(supertype))
			.flatMap((supertype) -> Stream.concat(Stream.of(supertype), supertypes(supertype)));
	}

	static boolean isJdk(Class<?> type) {
		ClassLoader loader = type.getClassLoader();
		return loader == null || loader == ClassLoader.getPlatformClassLoader();
	}

	/** Marks another cell's class, for which this cell has only a counterpart. */
	ClassMark asForeign() {
		return new ClassMark(name, FOREIGN, above, type);
	}

	boolean isForeign() {
		return id.equals(FOREIGN);
	}

	/** The type that a chemical of this class has. */
	String chemicalType() {
		return (type != null) ? type : name.substring(name.lastIndexOf('.') + 1);
	}

	/** Whether two marks have one name, or at least one enclosing class beside it. */
	boolean isNamedLike(ClassMark other) {
		return name.equals(other.name) || likeness(other) > 1;
	}

	/** Counts the names that two marks end in alike: 2 for {@code Order.Created}. */
	int likeness(ClassMark other) {
		String[] own = name.split("\\.", -1);
		String[] others = other.name.split("\\.", -1);
		int alike = 0;
		while (alike < Math.min(own.length, others.length)
				&& own[own.length - 1 - alike].equals(others[others.length - 1 - alike])) {
			alike++;
		}
		return alike;
	}

}
