package dev.organic.delivery.internal.wait;

/**
 * When a chemical was emitted, by the clock of whatever keeps its wait.
 *
 * @param order its place among the emits: the microseconds of real time, made unique
 * @param millis the cell's time, rounded up
 */
public record Emission(long order, long millis) {

	/**
	 * Returns one that comes before this, and after every earlier one of this instance.
	 */
	public Emission justBefore() {
		return new Emission(order - 2, millis);
	}

}
