/**
 * Chemicals, the messages of a cell, and the patterns that select them. Depends on the
 * JDK alone.
 */
@NullMarked
package dev.organic.chemical;

import org.jspecify.annotations.NullMarked;
