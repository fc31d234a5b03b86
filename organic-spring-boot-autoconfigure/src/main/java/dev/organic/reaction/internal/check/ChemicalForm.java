package dev.organic.reaction.internal.check;

import org.jspecify.annotations.Nullable;

/**
 * One form that the chemicals of a pattern can have.
 *
 * @param type null for any
 */
record ChemicalForm(@Nullable String type, Kind fields) {

}
