/**
 * Runs the benchmarks and prints each result as a ratio to its peer.
 */
@NullMarked
package dev.organic.benchmarks;

import org.jspecify.annotations.NullMarked;
