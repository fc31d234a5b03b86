/**
 * The way into a cell: from a record to its reactions, once, or to the dead-letter topic.
 */
@NullMarked
package dev.organic.synapse.internal.receive;

import org.jspecify.annotations.NullMarked;
