package dev.organic.synapse.internal;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.availability.ApplicationAvailabilityBean;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.availability.ReadinessState;

/**
 * Holds readiness back until every shared store has caught up. Boot's own bean would say
 * ready at the end of start-up.
 */
public final class SharedReadiness extends ApplicationAvailabilityBean {

	private final Synapses synapses;

	public SharedReadiness(Synapses synapses) {
		this.synapses = synapses;
	}

	@Override
	@SuppressWarnings("unchecked")
	public <S extends AvailabilityState> @Nullable AvailabilityChangeEvent<S> getLastChangeEvent(Class<S> type) {
		return (type == ReadinessState.class && !synapses.areCaughtUp())
				? (AvailabilityChangeEvent<S>) new AvailabilityChangeEvent<>(this, ReadinessState.REFUSING_TRAFFIC)
				: super.getLastChangeEvent(type);
	}

}
