/**
 * A DNA route beside a controller, under load on loopback.
 */
@NullMarked
package dev.organic.benchmarks.web;

import org.jspecify.annotations.NullMarked;
