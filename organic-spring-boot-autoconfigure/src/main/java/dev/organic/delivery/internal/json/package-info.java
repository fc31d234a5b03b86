/**
 * The JSON in which a chemical waits or travels, and the way back to a user's class.
 */
@NullMarked
package dev.organic.delivery.internal.json;

import org.jspecify.annotations.NullMarked;
