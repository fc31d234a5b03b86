/**
 * What the rest of the library needs from the plasma beyond its public calls. Not public
 * API: anything here may change in any release.
 */
@NullMarked
package dev.organic.plasma.internal;

import org.jspecify.annotations.NullMarked;
