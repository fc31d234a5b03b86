/**
 * Durable delivery beside Spring Modulith's event publication registry, on PostgreSQL.
 */
@NullMarked
package dev.organic.benchmarks.outbox;

import org.jspecify.annotations.NullMarked;
