/**
 * The plasma beside other in-process buses, and beside itself at other sizes.
 */
@NullMarked
package dev.organic.benchmarks.plasma;

import org.jspecify.annotations.NullMarked;
