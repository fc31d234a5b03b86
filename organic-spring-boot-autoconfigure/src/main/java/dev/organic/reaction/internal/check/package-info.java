/**
 * Sets patterns and keys against the classes that the application declares, and reports
 * those that no chemical can meet.
 */
@NullMarked
package dev.organic.reaction.internal.check;

import org.jspecify.annotations.NullMarked;
