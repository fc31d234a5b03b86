package dev.organic.plasma;

import java.util.List;
import java.util.Optional;

/** One organelle, as the only recipient of an emit. Pipes still see the chemical. */
public interface Address {

	/**
	 * As {@link Plasma#emit}, to this organelle's matching reactions.
	 * @param chemical any chemical
	 * @return their answers, in order
	 */
	List<Object> emit(Object chemical);

	/**
	 * As {@link Plasma#emitOnce(Object)}, to this organelle's first matching reaction.
	 * @param chemical any chemical
	 * @return its answer, if it gave one
	 */
	Optional<Object> emitOnce(Object chemical);

}
