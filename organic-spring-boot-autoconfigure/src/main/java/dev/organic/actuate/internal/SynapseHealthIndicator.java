package dev.organic.actuate.internal;

import java.util.Map;

import org.springframework.boot.health.contributor.AbstractHealthIndicator;
import org.springframework.boot.health.contributor.Health;

import dev.organic.synapse.internal.Synapses;

/** Down while any part of a synapse does not work. */
public final class SynapseHealthIndicator extends AbstractHealthIndicator {

	private final Synapses synapses;

	public SynapseHealthIndicator(Synapses synapses) {
		this.synapses = synapses;
	}

	@Override
	protected void doHealthCheck(Health.Builder health) {
		Map<String, Synapses.Status> all = synapses.status();
		health.status(all.values().stream().allMatch((status) -> status.fault() == null) ? "UP" : "DOWN")
			.withDetails(all);
	}

}
