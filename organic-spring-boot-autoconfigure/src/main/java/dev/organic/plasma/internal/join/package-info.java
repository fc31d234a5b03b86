/**
 * Calls a reaction once several patterns have each been matched.
 */
@NullMarked
package dev.organic.plasma.internal.join;

import org.jspecify.annotations.NullMarked;
