package dev.organic.plasma.internal;

import java.util.Objects;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.plasma.internal.index.Selector;

/**
 * What a class means in the plasma's public calls. Without a converter it means its own
 * instances, and with one also what can be converted to it.
 */
final class ClassConversion {

	private volatile @Nullable ChemicalConverter converter;

	void use(ChemicalConverter given) {
		converter = given;
	}

	Selector selector(Class<?> type) {
		return (converter != null) ? Selector.convertibleTo(type) : Selector.of(ChemicalPattern.of(type));
	}

	<T> T as(Class<T> type, Object chemical) {
		if (type.isInstance(chemical) && !(chemical instanceof RestoredChemical) && !(chemical instanceof Bindable)) {
			return type.cast(chemical);
		}
		if (type == Object.class && chemical instanceof RestoredChemical) {
			return type.cast(RestoredChemical.asSent(chemical));
		}
		return type.cast((type == Chemical.class || type == Object.class) ? Chemical.from(chemical)
				: Objects.requireNonNull(converter).convert(chemical, type));
	}

}
