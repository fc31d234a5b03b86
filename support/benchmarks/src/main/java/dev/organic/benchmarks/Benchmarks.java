package dev.organic.benchmarks;

import dev.organic.benchmarks.gene.GeneReport;
import dev.organic.benchmarks.outbox.BacklogReport;
import dev.organic.benchmarks.outbox.LatencyReport;
import dev.organic.benchmarks.outbox.OutboxReport;
import dev.organic.benchmarks.outbox.WaitsReport;
import dev.organic.benchmarks.plasma.PlasmaReport;
import dev.organic.benchmarks.synapse.ExternalizationReport;
import dev.organic.benchmarks.synapse.SynapseReport;
import dev.organic.benchmarks.web.SoakReport;
import dev.organic.benchmarks.web.WebReport;

/**
 * The entry point. Its argument is {@code plasma}, {@code outbox}, {@code snapshot},
 * {@code latency}, {@code backlog}, {@code waits}, {@code web}, {@code genes},
 * {@code soak}, {@code synapse} or its second half {@code externalization}, or a regular
 * expression for some of the JMH benchmarks.
 */
public final class Benchmarks {

	private Benchmarks() {
	}

	public static void main(String[] args) throws Exception {
		switch (args[0]) {
			case "outbox" -> OutboxReport.run();
			case "snapshot" -> OutboxReport.underAnOldSnapshot();
			case "latency" -> LatencyReport.run();
			case "waits" -> WaitsReport.run();
			case "genes" -> GeneReport.run();
			case "web" -> WebReport.run();
			case "synapse" -> {
				SynapseReport.run();
				ExternalizationReport.run();
			}
			case "externalization" -> ExternalizationReport.run();
			case "soak" -> SoakReport.run();
			case "backlog" -> BacklogReport.run();
			default -> PlasmaReport.run(args[0].equals("plasma") ? ".*" : args[0]);
		}
	}

}
