package dev.organic.cell.internal;

/**
 * Lets the instances of an application share their timers. One with a database has it.
 */
public interface SharedTicks {

	/**
	 * Returns the ticks of a timer, or stops start-up.
	 * @param name the same in each instance
	 */
	Ticks of(String name, TickSchedule schedule);

}
