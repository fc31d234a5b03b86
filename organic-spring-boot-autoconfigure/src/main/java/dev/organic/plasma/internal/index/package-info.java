/**
 * Finds the patterns that a chemical matches, at a cost that does not grow with their
 * number.
 */
@NullMarked
package dev.organic.plasma.internal.index;

import org.jspecify.annotations.NullMarked;
