package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.util.StringUtils;

import dev.organic.outbox.Outbox;
import dev.organic.outbox.internal.ErrorColumn;

/** What the {@link OutboxEndpoint} shows a caller of the outbox. */
public final class OutboxReport {

	private final Outbox outbox;

	private final ValueMasking masking;

	OutboxReport(Outbox outbox, ValueMasking masking) {
		this.outbox = outbox;
		this.masking = masking;
	}

	Listing list(@Nullable SecurityContext caller, @Nullable String state, @Nullable String reaction,
			@Nullable String errorClass, RequestedPage page) {
		String wanted = StringUtils.hasText(state) ? state.toLowerCase(Locale.ROOT) : "";
		if (!List.of("", "dead", "scheduled").contains(wanted)) {
			throw RefusalBody.of("state must be dead or scheduled, or be left out for all rows.");
		}
		String id = StringUtils.hasText(reaction) ? RefusalBody.text("reaction", reaction) : null;
		String thrown = StringUtils.hasText(errorClass) ? RefusalBody.text("errorClass", errorClass) : null;
		if (thrown != null && (id == null || !wanted.equals("dead"))) {
			throw RefusalBody.of("errorClass narrows the dead letters of one reaction. Add state=dead and reaction.");
		}
		List<Outbox.Backlog> all = outbox.reactions();
		List<Outbox.Backlog> chosen = all.stream().filter((each) -> id == null || each.id().equals(id)).toList();
		// An application's own Outbox may tell nothing of reactions.
		List<Outbox.Counts> counts = all.isEmpty() ? List.of(outbox.counts())
				: chosen.stream().map(Outbox.Backlog::counts).toList();
		long dead = sum(counts, Outbox.Counts::dead);
		List<Outbox.ErrorGroup> errors = (dead > 0) ? outbox.errors() : List.of();
		return new Listing(sum(counts, Outbox.Counts::pending), dead, sum(counts, Outbox.Counts::waiting),
				sum(counts, Outbox.Counts::orphaned),
				all.isEmpty() ? outbox.scheduled() : sum(chosen, Outbox.Backlog::scheduled),
				(page.limit() == 0) ? List.of() : entries(wanted, id, thrown, page, masking.shows(caller)),
				chosen.stream().map((backlog) -> Standing.of(backlog, errors)).toList());
	}

	private static <T> long sum(List<T> all, ToLongFunction<T> count) {
		return all.stream().mapToLong(count).sum();
	}

	private List<Row> entries(String state, @Nullable String reaction, @Nullable String errorClass, RequestedPage page,
			boolean shown) {
		int offset = page.offset();
		int limit = page.limit();
		return switch (state) {
			case "scheduled" ->
				((reaction != null) ? outbox.scheduled(reaction, offset, limit) : outbox.scheduled(offset, limit))
					.stream()
					.map((call) -> row(call, shown))
					.toList();
			case "dead" -> rows((reaction != null) ? outbox.deadLetters(reaction, errorClass, offset, limit)
					: outbox.deadLetters(offset, limit), shown);
			default ->
				rows((reaction != null) ? outbox.list(reaction, offset, limit) : outbox.list(offset, limit), shown);
		};
	}

	Behind behind(SecurityContext caller, long id, RequestedPage page) {
		return new Behind(rows(outbox.behind(id, page.offset(), page.limit()), masking.shows(caller)));
	}

	private List<Row> rows(List<Outbox.Entry> entries, boolean shown) {
		return entries.stream().map((entry) -> row(entry, shown)).toList();
	}

	private Row row(Outbox.ScheduledCall call, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(call.chemical(), shown);
		boolean plain = masking.hidesNothing(call.chemical(), fields, shown);
		return new Row(null, call.reaction(), "scheduled", ValueMasking.key(call.key(), plain), call.chemical().type(),
				fields, 0, call.createdAt(), call.dueAt(), null);
	}

	private Row row(Outbox.Entry entry, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(entry.chemical(), shown);
		boolean plain = masking.hidesNothing(entry.chemical(), fields, shown);
		String error = entry.error();
		return new Row(entry.id(), entry.reaction(), entry.state().name().toLowerCase(Locale.ROOT),
				ValueMasking.key(entry.key(), plain), entry.chemical().type(), fields, entry.attempts(),
				entry.createdAt(), null, (plain || error == null) ? error : ErrorColumn.classOf(error));
	}

	/** The counts, one page of rows, and how each reaction stands. */
	public record Listing(long pending, long dead, long waiting, long orphaned, long scheduled, List<Row> entries,
			List<Standing> reactions) implements OperationResponseBody {
	}

	/**
	 * How one reaction stands.
	 *
	 * @param errors its dead letters by the class of their error, the most first
	 */
	public record Standing(String id, long pending, long dead, long scheduled, double lagSeconds, long waiting,
			long retrying, long orphaned, boolean paused, Map<String, Long> errors) {

		static Standing of(Outbox.Backlog backlog, List<Outbox.ErrorGroup> groups) {
			Map<String, Long> errors = new LinkedHashMap<>();
			groups.stream()
				.filter((group) -> group.reaction().equals(backlog.id()))
				.forEach((group) -> errors.put(group.errorClass(), group.dead()));
			Outbox.Counts counts = backlog.counts();
			return new Standing(backlog.id(), counts.pending(), counts.dead(), backlog.scheduled(),
					backlog.lag().toMillis() / 1000.0, counts.waiting(), backlog.retrying(), counts.orphaned(),
					backlog.paused(), errors);
		}

	}

	/** One page of the rows that wait behind one. */
	public record Behind(List<Row> behind) implements OperationResponseBody {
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
