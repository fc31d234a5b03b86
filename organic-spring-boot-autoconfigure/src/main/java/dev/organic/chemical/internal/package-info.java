/**
 * What lies behind chemicals and patterns, in the parts {@code field} and
 * {@code pattern}. Not public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.chemical.internal;

import org.jspecify.annotations.NullMarked;
