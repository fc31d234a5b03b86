/**
 * What a reaction is inside the plasma, what it may return, and what becomes of its
 * failure.
 */
@NullMarked
package dev.organic.plasma.internal.call;

import org.jspecify.annotations.NullMarked;
