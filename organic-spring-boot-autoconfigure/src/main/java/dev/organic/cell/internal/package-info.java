/**
 * The nucleus, which turns DNA into bean definitions, and the cell's life cycle. Not
 * public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.cell.internal;

import org.jspecify.annotations.NullMarked;
