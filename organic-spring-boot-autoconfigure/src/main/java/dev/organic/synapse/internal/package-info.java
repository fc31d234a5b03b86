/**
 * The wire format, and the ways in and out of a cell. Nothing here is a promise to users.
 */
@NullMarked
package dev.organic.synapse.internal;

import org.jspecify.annotations.NullMarked;
