/**
 * Many genes beside few.
 */
@NullMarked
package dev.organic.benchmarks.gene;

import org.jspecify.annotations.NullMarked;
