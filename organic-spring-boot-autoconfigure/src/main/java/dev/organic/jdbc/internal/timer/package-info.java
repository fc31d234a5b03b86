/**
 * The timers that an application's instances share.
 */
@NullMarked
package dev.organic.jdbc.internal.timer;

import org.jspecify.annotations.NullMarked;
