/**
 * The cell's time, which a test can move, and the alarms that go by it.
 */
@NullMarked
package dev.organic.plasma.internal.time;

import org.jspecify.annotations.NullMarked;
