package dev.organic.benchmarks;

import dev.organic.benchmarks.plasma.PlasmaReport;

/**
 * The entry point. Its argument is {@code plasma}, or a regular expression for some of
 * those JMH benchmarks.
 */
public final class Benchmarks {

	private Benchmarks() {
	}

	public static void main(String[] args) throws Exception {
		PlasmaReport.run(args[0].equals("plasma") ? ".*" : args[0]);
	}

}
