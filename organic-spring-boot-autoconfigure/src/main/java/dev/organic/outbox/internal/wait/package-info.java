/**
 * The table of calls that wait, and the thread that moves them to the outbox when their
 * time has come.
 */
@NullMarked
package dev.organic.outbox.internal.wait;

import org.jspecify.annotations.NullMarked;
