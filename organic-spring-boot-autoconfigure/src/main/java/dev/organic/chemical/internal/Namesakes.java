package dev.organic.chemical.internal;

import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;

/**
 * Tells apart the chemicals that have one type only because their classes have one simple
 * name, such as {@code Order.Created} and {@code User.Created}.
 */
public final class Namesakes {

	private Namesakes() {
	}

	/**
	 * Whether two chemicals of one type are of different classes, neither of which has a
	 * {@code @ChemicalType}.
	 */
	public static boolean differ(Object one, Object other) {
		if (one instanceof RestoredChemical restored) {
			return differsFrom(restored.ancestry(), other);
		}
		if (other instanceof RestoredChemical restored) {
			return differsFrom(restored.ancestry(), one);
		}
		return one.getClass() != other.getClass() && plainClass(one) != null && plainClass(other) != null
				&& plainClass(one) != plainClass(other);
	}

	private static boolean differsFrom(Ancestry one, Object other) {
		String id = one.plainClass();
		if (other instanceof RestoredChemical restored) {
			String otherId = restored.ancestry().plainClass();
			return id != null && otherId != null && !id.equals(otherId);
		}
		Class<?> type = plainClass(other);
		return id != null && type != null && !one.isA(type);
	}

	/**
	 * Whether a class shares its simple name with another case of a sealed type that it
	 * belongs to. Every instance of an application comes to the same answer.
	 */
	public static boolean existFor(Class<?> type) {
		return sealedAbove(type).flatMap(Namesakes::cases)
			.anyMatch((other) -> other != type && other.getSimpleName().equals(type.getSimpleName()));
	}

	private static Stream<Class<?>> sealedAbove(Class<?> type) {
		return Stream.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
			.filter(Class::isSealed)
			.flatMap((sealed) -> Stream.concat(Stream.of(sealed), sealedAbove(sealed)));
	}

	private static Stream<Class<?>> cases(Class<?> type) {
		return type.isSealed() ? Stream.of(type.getPermittedSubclasses())
			.flatMap((each) -> Stream.concat(Stream.of(each), cases(each))) : Stream.empty();
	}

	/** Returns the class of a chemical whose type is that class's simple name. */
	public static @Nullable Class<?> plainClass(Object chemical) {
		if (Chemicals.isSchemaless(chemical.getClass())) {
			return null;
		}
		ClassShape shape = ClassShape.of(chemical.getClass());
		return shape.isNamed() ? null : shape.writtenClass();
	}

}
