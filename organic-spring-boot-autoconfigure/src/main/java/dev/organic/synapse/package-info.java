/**
 * Joins cells in different processes through Kafka: chemicals, replies and stored
 * chemicals.
 */
@NullMarked
package dev.organic.synapse;

import org.jspecify.annotations.NullMarked;
