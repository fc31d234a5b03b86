/**
 * The way out of a cell: from an emit or a reply to an acknowledged record.
 */
@NullMarked
package dev.organic.synapse.internal.send;

import org.jspecify.annotations.NullMarked;
