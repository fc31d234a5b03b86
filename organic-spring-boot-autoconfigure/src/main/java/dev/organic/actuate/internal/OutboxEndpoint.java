package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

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

	private final LongSupplier recentlyScheduled;

	public OutboxEndpoint(Outbox outbox, ValueMasking masking) {
		this.outbox = outbox;
		this.masking = masking;
		this.recentlyScheduled = new CostlyCount(outbox::scheduled);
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
		Stream<Row> entries = scheduled
				? outbox.scheduled(page.offset(), page.limit()).stream().map((call) -> row(call, shown))
				: (StringUtils.hasText(state) ? outbox.deadLetters(page.offset(), page.limit())
						: outbox.list(page.offset(), page.limit()))
					.stream()
					.map((entry) -> row(entry, shown));
		// The Microscope asks for the dead letters every few seconds.
		return new Listing(counts.pending(), counts.dead(), counts.waiting(), counts.orphaned(),
				"dead".equalsIgnoreCase(state) ? recentlyScheduled.getAsLong() : outbox.scheduled(), entries.toList());
	}

	private Row row(Outbox.ScheduledCall call, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(call.chemical(), shown);
		boolean plain = masking.hidesNothing(call.chemical(), fields, shown);
		return new Row(null, call.reaction(), "scheduled",
				(plain || call.key() == null) ? call.key() : SanitizableData.SANITIZED_VALUE, call.chemical().type(),
				fields, 0, call.createdAt(), call.dueAt(), null);
	}

	private Row row(Outbox.Entry entry, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(entry.chemical(), shown);
		boolean plain = masking.hidesNothing(entry.chemical(), fields, shown);
		String error = entry.error();
		return new Row(entry.id(), entry.reaction(), entry.state().name().toLowerCase(Locale.ROOT),
				(plain || entry.key() == null) ? entry.key() : SanitizableData.SANITIZED_VALUE, entry.chemical().type(),
				fields, entry.attempts(), entry.createdAt(), null,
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
			List<Row> entries) implements OperationResponseBody {
	}

	/**
	 * One row, or one call that waits for its time.
	 *
	 * @param id null for the latter, which cannot be retried or discarded
	 * @param dueAt null for the former
	 */
	public record Row(@Nullable Long id, String reaction, String state, @Nullable String key, String type,
			Map<String, @Nullable Object> fields, int attempts, Instant createdAt, @Nullable Instant dueAt,
			@Nullable String error) {
	}

}
