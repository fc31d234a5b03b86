/**
 * Calls that wait for their time: the rules, the order of waits and cancels, and the
 * waits that are kept in memory.
 */
@NullMarked
package dev.organic.delivery.internal.wait;

import org.jspecify.annotations.NullMarked;
