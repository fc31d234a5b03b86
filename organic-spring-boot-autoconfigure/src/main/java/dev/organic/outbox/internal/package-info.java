/**
 * The tables of calls and joins, and the workers that empty them. Not public API:
 * anything here may change in any release.
 */
@NullMarked
package dev.organic.outbox.internal;

import org.jspecify.annotations.NullMarked;
