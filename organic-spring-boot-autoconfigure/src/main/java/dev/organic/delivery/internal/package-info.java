/**
 * The calls that wait for a commit or in the queue, and what a durable delivery must
 * offer. Not public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.delivery.internal;

import org.jspecify.annotations.NullMarked;
