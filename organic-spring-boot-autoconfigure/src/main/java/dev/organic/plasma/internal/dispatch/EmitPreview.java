package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.stream.Stream;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.plasma.internal.monitor.HeldCalls;

/** Tells what an emit would do, and calls no reaction. */
public interface EmitPreview {

	/** Lists every subscription, in the order in which an emit comes to them. */
	List<Prospect> prospects(Object chemical);

	/** Lists the patterns of every subscription. */
	Stream<ChemicalPattern> patterns();

	/** Lists the joins that calls of the plasma have made. */
	List<FunctionJoin> functionJoins();

	/**
	 * One of those.
	 *
	 * @param id that of its owner's functions, and a number of its own
	 */
	record FunctionJoin(String id, List<ChemicalPattern> parts, HeldCalls open) {
	}

}
