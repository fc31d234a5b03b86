/**
 * The application as a cell: organelles, built and configured from DNA.
 */
@NullMarked
package dev.organic.cell;

import org.jspecify.annotations.NullMarked;
