/**
 * The test kit: a slice of the cell, and a recorder of what it emits.
 */
@NullMarked
package dev.organic.test;

import org.jspecify.annotations.NullMarked;
