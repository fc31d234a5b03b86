/**
 * Assembles a plasma from the parts below this package, and hands them to the rest of the
 * library through {@link dev.organic.plasma.internal.PlasmaParts}. Not public API:
 * anything here may change in any release.
 */
@NullMarked
package dev.organic.plasma.internal;

import org.jspecify.annotations.NullMarked;
