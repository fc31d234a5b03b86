package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.util.StringUtils;

import dev.organic.outbox.Outbox;

/**
 * Counts and lists the outbox's rows, and with unrestricted access retries and discards
 * them.
 */
@Endpoint(id = "outbox", defaultAccess = Access.READ_ONLY)
public class OutboxEndpoint {

	private final Outbox outbox;

	private final ValueMasking masking;

	public OutboxEndpoint(Outbox outbox, ValueMasking masking) {
		this.outbox = outbox;
		this.masking = masking;
	}

	@ReadOperation
	public Listing outbox(@Nullable String state, @Nullable String offset, @Nullable String limit) {
		return list(null, state, offset, limit);
	}

	Listing list(@Nullable SecurityContext caller, @Nullable String state, @Nullable String offset,
			@Nullable String limit) {
		boolean scheduled = "scheduled".equalsIgnoreCase(state);
		if (StringUtils.hasText(state) && !state.equalsIgnoreCase("dead") && !scheduled) {
			throw RefusalBody.of("state must be dead or scheduled, or be left out for all rows.");
		}
		RequestedPage page = RequestedPage.of(offset, limit);
		boolean shown = masking.shows(caller);
		Outbox.Counts counts = outbox.counts();
		List<?> entries = scheduled
				? outbox.scheduled(page.offset(), page.limit()).stream().map((call) -> row(call, shown)).toList()
				: (StringUtils.hasText(state) ? outbox.deadLetters(page.offset(), page.limit())
						: outbox.list(page.offset(), page.limit()))
					.stream()
					.map((entry) -> row(entry, shown))
					.toList();
		return new Listing(counts.pending(), counts.dead(), counts.waiting(), counts.orphaned(), outbox.scheduled(),
				entries);
	}

	private ScheduledRow row(Outbox.ScheduledCall call, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(call.chemical(), shown);
		return new ScheduledRow(call.reaction(), "scheduled",
				(call.key() == null || masking.hidesNothing(call.chemical(), fields, shown)) ? call.key()
						: SanitizableData.SANITIZED_VALUE,
				call.chemical().type(), fields, call.createdAt(), call.dueAt());
	}

	private Row row(Outbox.Entry entry, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(entry.chemical(), shown);
		boolean plain = masking.hidesNothing(entry.chemical(), fields, shown);
		String error = entry.error();
		return new Row(entry.id(), entry.reaction(), entry.state().name().toLowerCase(Locale.ROOT),
				(plain || entry.key() == null) ? entry.key() : SanitizableData.SANITIZED_VALUE, entry.chemical().type(),
				fields, entry.attempts(), entry.createdAt(),
				(plain || error == null) ? error : error.split("[:\\s]", 2)[0]);
	}

	@WriteOperation
	public boolean retry(@org.springframework.boot.actuate.endpoint.annotation.Selector long id) {
		return outbox.retry(id);
	}

	@DeleteOperation
	public boolean discard(@org.springframework.boot.actuate.endpoint.annotation.Selector long id) {
		return outbox.discard(id);
	}

	/** The counts, and one page of rows. */
	public record Listing(long pending, long dead, long waiting, long orphaned, long scheduled,
			List<?> entries) implements OperationResponseBody {
	}

	/** One row. */
	public record Row(long id, String reaction, String state, @Nullable String key, String type,
			Map<String, @Nullable Object> fields, int attempts, Instant createdAt, @Nullable String error) {
	}

	/**
	 * One call that waits for its time. It has no id, since it cannot be retried or
	 * discarded.
	 */
	public record ScheduledRow(String reaction, String state, @Nullable String key, String type,
			Map<String, @Nullable Object> fields, Instant createdAt, Instant dueAt) {

	}

}
