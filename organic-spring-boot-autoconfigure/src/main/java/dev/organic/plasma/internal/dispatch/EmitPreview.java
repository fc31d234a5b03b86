package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.stream.Stream;

import dev.organic.chemical.ChemicalPattern;

/** Tells what an emit would do, and calls no reaction. */
public interface EmitPreview {

	/** Lists every subscription, in the order in which an emit comes to them. */
	List<Prospect> prospects(Object chemical);

	/** Lists the patterns of every subscription. */
	Stream<ChemicalPattern> patterns();

}
