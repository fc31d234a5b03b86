/**
 * Holds the subscriptions and runs every kind of emit, on behalf of a sender.
 */
@NullMarked
package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.NullMarked;
