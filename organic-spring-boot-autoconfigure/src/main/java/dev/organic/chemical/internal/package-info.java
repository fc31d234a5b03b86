/**
 * How fields are read and how patterns are parsed and compiled. Not public API: anything
 * here may change in any release.
 */
@NullMarked
package dev.organic.chemical.internal;

import org.jspecify.annotations.NullMarked;
