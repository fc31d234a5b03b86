/**
 * Reactions written as data, in DNA or at run time, so that routing changes without a
 * build.
 */
@NullMarked
package dev.organic.gene;

import org.jspecify.annotations.NullMarked;
