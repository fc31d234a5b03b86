/**
 * Durable delivery and stored chemicals that outlive the process, in the application's
 * own database.
 */
@NullMarked
package dev.organic.outbox;

import org.jspecify.annotations.NullMarked;
