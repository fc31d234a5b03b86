/**
 * The bus that carries chemicals to reactions, and the store that keeps them for later
 * ones. Depends on the JDK alone, so it runs without Spring.
 */
@NullMarked
package dev.organic.plasma;

import org.jspecify.annotations.NullMarked;
