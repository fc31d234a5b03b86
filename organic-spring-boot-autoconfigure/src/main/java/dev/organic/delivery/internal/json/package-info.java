/**
 * The JSON in which a chemical waits or travels, the shape that says what JSON cannot,
 * and the way back to a user's class. An emit tries that way out before it is accepted.
 */
@NullMarked
package dev.organic.delivery.internal.json;

import org.jspecify.annotations.NullMarked;
