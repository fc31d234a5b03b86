/**
 * Durable delivery, through tables in the application's own database.
 */
@NullMarked
package dev.organic.outbox;

import org.jspecify.annotations.NullMarked;
