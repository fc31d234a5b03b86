package dev.organic.actuate.internal;

import org.springframework.boot.health.contributor.AbstractHealthIndicator;
import org.springframework.boot.health.contributor.Health;

import dev.organic.outbox.Outbox;

/**
 * Down when the outbox cannot be read. A dead letter is only a detail: taking the
 * instance out of service would not mend it.
 */
public final class OutboxHealthIndicator extends AbstractHealthIndicator {

	private final Outbox outbox;

	public OutboxHealthIndicator(Outbox outbox) {
		super("The outbox cannot be read");
		this.outbox = outbox;
	}

	@Override
	protected void doHealthCheck(Health.Builder health) {
		Outbox.Counts counts = outbox.counts();
		health.up()
			.withDetail("pending", counts.pending())
			.withDetail("dead", counts.dead())
			.withDetail("waiting", counts.waiting())
			.withDetail("orphaned", counts.orphaned());
	}

}
