package dev.organic.actuate.internal;

import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

import dev.organic.outbox.Outbox;

/**
 * Counts and lists the outbox's rows. With unrestricted access it retries and discards
 * them, and pauses reactions.
 */
@Endpoint(id = "outbox", defaultAccess = Access.READ_ONLY)
public class OutboxEndpoint {

	private final OutboxReport report;

	private final OutboxWrites writes;

	public OutboxEndpoint(Outbox outbox, ValueMasking masking) {
		this.report = new OutboxReport(outbox, masking);
		this.writes = new OutboxWrites(outbox);
	}

	@ReadOperation
	public OutboxReport.Listing outbox(@Nullable String state, @Nullable String offset, @Nullable String limit) {
		return report.list(null, state, null, null, RequestedPage.of(offset, limit));
	}

	@WriteOperation
	public boolean retry(@Selector long id) {
		return writes.retry(null, id);
	}

	@DeleteOperation
	public boolean discard(@Selector long id) {
		return writes.discard(null, id, false);
	}

	@WriteOperation
	public Map<String, Object> change(@Nullable String reaction, @Nullable String errorClass, @Nullable String action) {
		return writes.change(null, reaction, errorClass, action);
	}

	@DeleteOperation
	public Map<String, Object> discardAll(@Nullable String reaction, @Nullable String errorClass) {
		return writes.discardAll(null, reaction, errorClass);
	}

	OutboxReport report() {
		return report;
	}

	OutboxWrites writes() {
		return writes;
	}

}
