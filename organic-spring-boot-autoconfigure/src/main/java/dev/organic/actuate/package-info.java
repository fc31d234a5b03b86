/**
 * The Actuator's view of the cell. Its routes and their JSON are public API; the classes
 * behind them are not.
 */
@NullMarked
package dev.organic.actuate;

import org.jspecify.annotations.NullMarked;
