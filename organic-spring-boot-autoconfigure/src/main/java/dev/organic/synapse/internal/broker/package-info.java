/**
 * Kafka's clients, and whether the broker and the channel's topics are there.
 */
@NullMarked
package dev.organic.synapse.internal.broker;

import org.jspecify.annotations.NullMarked;
