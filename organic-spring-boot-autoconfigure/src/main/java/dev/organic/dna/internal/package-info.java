/**
 * Reads DNA from the environment's property sources and binds it. Not public API:
 * anything here may change in any release.
 */
@NullMarked
package dev.organic.dna.internal;

import org.jspecify.annotations.NullMarked;
