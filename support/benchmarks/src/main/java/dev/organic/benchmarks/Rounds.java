package dev.organic.benchmarks;

import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleSupplier;

/** Measures two rates in turns, so that both meet the same state of the machine. */
public final class Rounds {

	private Rounds() {
	}

	/**
	 * Prints one row of a table: the mean, lowest and highest rate of each, and their
	 * ratio.
	 */
	public static void compare(String work, int warmUps, int rounds, DoubleSupplier organic, DoubleSupplier peer) {
		DoubleSummaryStatistics ours = new DoubleSummaryStatistics();
		DoubleSummaryStatistics theirs = new DoubleSummaryStatistics();
		for (int round = -warmUps; round < rounds; round++) {
			double own = organic.getAsDouble();
			double other = peer.getAsDouble();
			if (round >= 0) {
				ours.accept(own);
				theirs.accept(other);
			}
		}
		System.out.printf("| %s | %s | %s | %.2f times |%n", work, spread(ours), spread(theirs),
				ours.getAverage() / theirs.getAverage());
	}

	public static String spread(DoubleSummaryStatistics rates) {
		return "%,.0f a second (%,.0f to %,.0f)".formatted(rates.getAverage(), rates.getMin(), rates.getMax());
	}

}
