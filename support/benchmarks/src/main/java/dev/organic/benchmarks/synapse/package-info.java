/**
 * Two cells beside a hand-written producer and listener, on one broker.
 */
@NullMarked
package dev.organic.benchmarks.synapse;

import org.jspecify.annotations.NullMarked;
