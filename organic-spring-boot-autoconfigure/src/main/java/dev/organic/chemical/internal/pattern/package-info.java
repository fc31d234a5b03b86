/**
 * Parses patterns, compiles them to conditions, and spells them again.
 */
@NullMarked
package dev.organic.chemical.internal.pattern;

import org.jspecify.annotations.NullMarked;
