package dev.organic.jdbc.internal.store;

import java.sql.Connection;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.OpenTransaction;
import dev.organic.delivery.internal.transaction.ThreadTransactions;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseLog;
import dev.organic.jdbc.internal.database.DatabaseTransactions;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.store.JournalRow;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoreEntry;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.plasma.internal.store.TimeOrder;

/**
 * Keeps stored chemicals in {@code organic_store}, in the caller's transaction. A
 * rollback undoes the change in memory too.
 * <p>
 * The table decides between instances. A chemical is taken by whoever deletes its row,
 * and an override deletes the rows of other instances too, after its commit. It cannot
 * see those that are not yet committed, so a row also says what it overrides, and
 * restoring applies that again.
 */
public final class JdbcStoreJournal implements StoreJournal {

	private static final long PURGE_MILLIS = 60_000;

	/** How far ids that are given within one microsecond may run ahead. */
	private static final long SLACK = 1 << 22;

	private final AtomicLong nextPurge = new AtomicLong();

	/** The rows that open transactions of this instance have deleted. */
	private final Set<Long> leaving = ConcurrentHashMap.newKeySet();

	private final StoreTable table;

	private final DatabaseTransactions transactions;

	private final Selector kept;

	private final Clock clock;

	public JdbcStoreJournal(Database database, Payloads payloads, List<ChemicalPattern> patterns, Clock clock) {
		this.table = new StoreTable(database, payloads);
		this.transactions = database.transactions();
		this.kept = new Selector(patterns, null);
		this.clock = clock;
		database.require("organic.store.persist");
	}

	@Override
	public boolean covers(Object chemical) {
		return kept.test(chemical, null) && !Chemicals.typeOf(chemical).equals("cell/born");
	}

	@Override
	public boolean mayCover(String type) {
		return kept.patterns().stream().anyMatch((pattern) -> PatternScope.admits(pattern, type));
	}

	@Override
	public long proposeId() {
		return TimeOrder.at(table.database().now());
	}

	@Override
	public void restore(Restorer restorer) {
		long present = proposeId() + SLACK;
		OverriddenRows rows = new OverriddenRows();
		long after = Long.MIN_VALUE;
		for (List<StoreRow> page = table.page(after); !page.isEmpty(); page = table.page(after)) {
			page.forEach(
					(row) -> rows.add((row.id() > present) ? withoutWholeOverride(row) : row, table.chemicalOf(row)));
			after = page.get(page.size() - 1).id();
		}
		if (rows.standing().isEmpty()) {
			table.database().warnIfAllAreOthers("organic_store");
		}
		long now = clock.millis();
		inTransaction((transaction) -> {
			rows.overridden().forEach(table::delete);

			table.purge(now);
		});
		for (OverriddenRows.ReadRow row : rows.standing()) {
			RestoredChemical chemical = row.chemical();
			Instant expiresAt = row.expiresAt();
			if (chemical != null && (expiresAt == null || expiresAt.toEpochMilli() > now)) {
				restorer.restore(chemical, row.id(), row.storedAt(), expiresAt);
			}
		}
	}

	/**
	 * An earlier release numbered rows by its own clock. One from the future must not
	 * override what is stored after it.
	 */
	private StoreRow withoutWholeOverride(StoreRow row) {
		if (!Objects.equals(row.overrides(), StoreRow.WHOLE_TYPE)) {
			return row;
		}
		StoreRow plain = new StoreRow(row.id(), row.type(), null, row.payload(), row.storedAt(), row.expiresAt());
		inTransaction((transaction) -> {
			if (table.delete(row.id())) {
				table.insert(plain);
			}
		});
		return plain;
	}

	@Override
	public void record(StoreChange change) {
		StoreEntry added = change.added();
		StoreRow row = (added != null) ? rowOf(added, change.overrides()) : null;
		OpenTransaction callers = ThreadTransactions.current();
		if (callers == null || transactions.isCoveredBy(callers)) {
			write(change, row);
		}
		else if (row != null) {
			callers.add(Completion.of(() -> ThreadTransactions.afterCallbacks(() -> writeLate(change, row)),
					change.undo()));
		}
		else {
			takeAhead(change, callers);
		}
	}

	private StoreRow rowOf(StoreEntry added, @Nullable List<Object> overrides) {
		Long overridden = (overrides == null) ? null
				: (Long) (overrides.isEmpty() ? StoreRow.WHOLE_TYPE : Payloads.hash(overrides));
		return new StoreRow(added.row().id(), table.payloads().type(added.chemical()), overridden,
				table.payloads().forStore(added.chemical()), added.storedAt(), added.expiresAt());
	}

	/** Writes what was stored in another database's transaction, which has committed. */
	private void writeLate(StoreChange change, StoreRow row) {
		try {
			write(change, row);
		}
		catch (RuntimeException ex) {
			change.undo().run();
			DatabaseLog.get()
				.error("Chemical " + Failures.quoteType(row.type())
						+ " was stored in another database's transaction, and cannot be written now. It is no longer stored.",
						ex);
		}
	}

	/**
	 * In another database's transaction the taker must still know now whether it won. So
	 * the rows go at once, and come back after a rollback.
	 */
	private void takeAhead(StoreChange change, OpenTransaction callers) {
		List<StoreRow> rows = change.removed()
			.stream()
			.flatMap((each) -> table.find(each.row().id()).stream())
			.toList();
		Set<Long> deleted = new HashSet<>();
		List<JournalRow> unseen = new ArrayList<>();
		inTransaction((transaction) -> {
			deleted.clear();
			unseen.clear();
			table.database().home().require();
			for (StoreEntry removed : change.removed()) {
				switch (delete(removed.row(), transaction)) {
					case DONE -> deleted.add(removed.row().id());
					case UNSEEN -> unseen.add(removed.row());
					case TAKEN_ELSEWHERE -> {
					}
				}
			}
		}, change.undo());
		callers.add(Completion.of(() -> unseen.stream().filter(JournalRow::removed).forEach(this::deleteLater), () -> {
			change.undo().run();
			ThreadTransactions.afterCallbacks(() -> inTransaction(
					(transaction) -> rows.stream().filter((row) -> deleted.contains(row.id())).forEach(table::insert)));
		}));
	}

	private void write(StoreChange change, @Nullable StoreRow row) {
		inTransaction((transaction) -> {
			table.database().home().require();
			change.removed().forEach((removed) -> remove(removed.row(), transaction));
			StoreEntry added = change.added();
			if (added != null && row != null) {
				insert(added, row, transaction);
			}
		}, change.undo());
	}

	private Deletion delete(JournalRow row, OpenTransaction transaction) {
		long id = row.id();
		if (leaving.add(id)) {
			transaction.add(Completion.of(() -> leaving.remove(id), () -> leaving.remove(id)));
		}
		// MySQL deletes from the latest rows and not from a snapshot, and would wait for
		// another's insert.
		boolean latest = table.database().dialect() == Dialect.MYSQL;
		if (latest && !row.isVisibleTo(transaction)) {
			return Deletion.UNSEEN;
		}
		// There, deleting a row that is long gone would lock the gap in which others
		// store.
		if (latest && transactions.isolation() == Connection.TRANSACTION_REPEATABLE_READ && !table.has(id)
				&& row.missed(transaction.beganAt())) {
			return Deletion.TAKEN_ELSEWHERE;
		}
		long now = System.nanoTime();
		if (table.delete(id)) {
			return Deletion.DONE;
		}
		return row.missed((!latest && transactions.keepsItsSnapshot()) ? transaction.beganAt() : now)
				? Deletion.TAKEN_ELSEWHERE : Deletion.UNSEEN;
	}

	private void remove(JournalRow row, OpenTransaction transaction) {
		boolean unseen = delete(row, transaction) == Deletion.UNSEEN;
		transaction.add(Completion.onCommit(() -> {
			if (row.removed() && unseen) {
				deleteLater(row);
			}
		}));
	}

	private void insert(StoreEntry added, StoreRow row, OpenTransaction transaction) {
		Long overrides = row.overrides();
		// What it replaces goes after the commit: the caller must not wait for another
		// transaction while it has its locks. An old snapshot would not show it all.
		if (overrides != null && transactions.keepsItsSnapshot()) {
			transaction.add(Completion.onCommit(() -> ThreadTransactions.afterCallbacks(
					() -> inTransaction((later) -> replacedBy(added, row, overrides).forEach(table::delete)))));
		}
		else if (overrides != null) {
			List<Long> replaced = replacedBy(added, row, overrides);
			transaction.add(Completion.onCommit(() -> replaced.forEach(this::deleteLater)));
		}
		added.row().savingIn(transaction);
		table.insert(row);
		transaction.add(Completion.onCommit(() -> {
			if (added.row().saved()) {
				deleteLater(added.row());
			}
		}));
		long now = clock.millis();
		long due = nextPurge.get();
		if (row.expiresAt() != null && now >= due && nextPurge.compareAndSet(due, now + PURGE_MILLIS)) {
			table.purge(now);
		}
	}

	private List<Long> replacedBy(StoreEntry added, StoreRow row, long overrides) {
		List<StoreRow> others = table.under(row.type(), overrides);
		// Another thread may have stored since. Ids beyond the present are a fast
		// clock's, in an earlier release.
		long present = others.stream().anyMatch((other) -> other.id() > row.id())
				? Math.max(row.id(), proposeId()) + SLACK : row.id();
		return others.stream()
			.filter((other) -> (other.id() < row.id() || other.id() > present) && !leaving.contains(other.id()))
			.filter((other) -> OverriddenRows.replaces(added.chemical(), table.chemicalOf(other)))
			.map(StoreRow::id)
			.sorted()
			.toList();
	}

	private void deleteLater(JournalRow row) {
		deleteLater(row.id());
	}

	private void deleteLater(long id) {
		ThreadTransactions.afterCallbacks(() -> inTransaction((transaction) -> table.delete(id)));
	}

	private void inTransaction(Consumer<OpenTransaction> work) {
		inTransaction(work, () -> {
		});
	}

	/**
	 * Joins a transaction that this thread has on the database, or else begins one.
	 * @param undo runs if one that was joined rolls back
	 */
	private void inTransaction(Consumer<OpenTransaction> work, Runnable undo) {
		OpenTransaction joined = Stream.of(ThreadTransactions.current(), ThreadTransactions.stillBound())
			.filter((each) -> each != null && transactions.isCoveredBy(each))
			.findFirst()
			.orElse(null);
		if (joined == null) {
			transactions.inNewRepeatable(() -> {
				work.accept(Objects.requireNonNull(ThreadTransactions.current()));
				return true;
			});
			return;
		}
		work.accept(joined);
		joined.add(Completion.onRollback(undo));
	}

	private enum Deletion {

		DONE,

		/** The transaction cannot see the row yet. */
		UNSEEN,

		TAKEN_ELSEWHERE

	}

}
