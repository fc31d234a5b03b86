/**
 * The configuration under {@code organic.dna}, as the tree that its author wrote.
 */
@NullMarked
package dev.organic.dna;

import org.jspecify.annotations.NullMarked;
