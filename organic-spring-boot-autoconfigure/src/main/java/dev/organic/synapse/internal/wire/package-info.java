/**
 * A channel as DNA gives it, and its events as CloudEvents in Kafka records.
 */
@NullMarked
package dev.organic.synapse.internal.wire;

import org.jspecify.annotations.NullMarked;
