/**
 * The emitter's transaction, in applications with and without transaction support.
 */
@NullMarked
package dev.organic.delivery.internal.transaction;

import org.jspecify.annotations.NullMarked;
