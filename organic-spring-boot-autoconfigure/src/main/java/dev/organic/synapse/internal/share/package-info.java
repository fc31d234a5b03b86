/**
 * Keeps the shared part of the store the same in every instance.
 */
@NullMarked
package dev.organic.synapse.internal.share;

import org.jspecify.annotations.NullMarked;
