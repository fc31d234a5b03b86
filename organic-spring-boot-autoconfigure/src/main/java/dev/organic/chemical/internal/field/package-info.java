/**
 * Reads the type and the fields of any object, and says when two values are the same.
 */
@NullMarked
package dev.organic.chemical.internal.field;

import org.jspecify.annotations.NullMarked;
