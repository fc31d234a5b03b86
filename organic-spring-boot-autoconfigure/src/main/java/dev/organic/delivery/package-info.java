/**
 * Runs a call later than its emit. It has no public types: a reaction chooses its
 * delivery by an attribute.
 */
@NullMarked
package dev.organic.delivery;

import org.jspecify.annotations.NullMarked;
