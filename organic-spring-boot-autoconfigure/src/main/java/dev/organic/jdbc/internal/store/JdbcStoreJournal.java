package dev.organic.jdbc.internal.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.delivery.internal.json.Source;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.delivery.internal.transaction.SpringTransactions;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.DatabaseLog;
import dev.organic.jdbc.internal.database.PayloadColumns;
import dev.organic.jdbc.internal.database.Payloads;
import dev.organic.jdbc.internal.database.Timestamps;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.store.StoreChange;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.plasma.internal.store.StoredChemical;

/**
 * Keeps stored chemicals in {@code organic_store}, in the caller's transaction. A
 * rollback undoes the change in memory too.
 * <p>
 * Two transactions cannot delete each other's uncommitted rows. So a row also says what
 * it overrides, and restoring applies that again; and a row whose chemical was taken
 * before its commit is deleted after it.
 */
public final class JdbcStoreJournal implements StoreJournal {

	private static final int PAGE = 1000;

	private static final long PURGE_MILLIS = 60_000;

	private static final Log logger = DatabaseLog.get();

	/**
	 * The rows whose transactions are open, and whether another call has removed their
	 * chemicals.
	 */
	private final Map<Long, Boolean> uncommitted = new ConcurrentHashMap<>();

	private final AtomicLong nextPurge = new AtomicLong();

	private final Database database;

	private final Payloads payloads;

	private final Selector kept;

	private final Clock clock;

	public JdbcStoreJournal(Database database, Payloads payloads, List<ChemicalPattern> patterns, Clock clock) {
		this.database = database;
		this.payloads = payloads;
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
	public void restore(Restorer restorer) {
		OverriddenRows rows = new OverriddenRows();
		long after = Long.MIN_VALUE;
		for (List<StoreRow> page = page(after); !page.isEmpty(); page = page(after)) {
			page.forEach(rows::add);
			after = page.get(page.size() - 1).id();
		}
		long now = clock.millis();
		database.inTransaction(() -> {
			rows.overridden().forEach(this::delete);
			purge(now);
		});
		for (StoreRow row : rows.standing()) {
			RestoredChemical chemical = row.chemical();
			Instant expiresAt = row.expiresAt();
			if (chemical != null && (expiresAt == null || expiresAt.toEpochMilli() > now)) {
				restorer.restore(chemical, row.id(), row.storedAt(), expiresAt);
			}
		}
	}

	private List<StoreRow> page(long after) {
		return database.jdbc()
			.sql("SELECT * FROM organic_store WHERE id > ? ORDER BY id LIMIT " + PAGE)
			.param(after)
			.query((row, number) -> new StoreRow(row.getLong("id"), row.getString("chemical_type"),
					row.getObject("overrides", Long.class), chemical(row), Timestamps.read(row, "stored_at"),
					(row.getObject("expires_at") != null) ? Timestamps.read(row, "expires_at") : null))
			.list();
	}

	private @Nullable RestoredChemical chemical(ResultSet row) throws SQLException {
		try {
			return payloads.json().read(row.getString("chemical_type"), database.columns().read(row), Source.STORE);
		}
		catch (IllegalArgumentException ex) {
			logger.error("Row " + row.getLong("id")
					+ " of organic_store cannot be read. It stays in the table, and is not restored.", ex);
			return null;
		}
	}

	@Override
	public void record(StoreChange change) {
		StoredChemical added = change.added();
		StoredJson payload = (added != null) ? payloads.forStore(added.chemical()) : null;
		boolean inCallers = SpringTransactions.isActive();
		database.inTransaction(() -> {
			for (StoredChemical removed : change.removed()) {
				if (added == null) {
					uncommitted.replace(removed.sequence(), true);
				}
				delete(removed.sequence());
			}
			if (added != null && payload != null) {
				insert(added, payload, change.overrides());
			}
		});
		if (inCallers) {
			SpringTransactions.onRollback(change.undo());
		}
	}

	private void insert(StoredChemical added, StoredJson payload, @Nullable List<Object> overrides) {
		long id = added.sequence();
		uncommitted.put(id, false);
		SpringTransactions.onRollback(() -> uncommitted.remove(id));
		SpringTransactions.afterCommit(() -> {
			if (Boolean.TRUE.equals(uncommitted.remove(id))) {
				database.inTransaction(() -> delete(id));
			}
		});
		if (!added.isStored() && overrides == null) {
			// Taken between entering the store and this call.
			return;
		}
		Instant expiresAt = added.expiresAt();
		Long overridden = (overrides == null) ? null
				: (Long) (overrides.isEmpty() ? StoreRow.WHOLE_TYPE : Payloads.hash(overrides));
		PayloadColumns columns = database.columns();
		columns.bind(database.jdbc()
			.sql(columns.sql(
					"INSERT INTO organic_store (id, chemical_type, overrides, stored_at, expires_at, %s) VALUES (?, ?, ?, ?, ?, %s)"))
			.param(id)
			.param(payloads.type(added.chemical()))
			.param(3, overridden, Types.BIGINT)
			.param(Timestamps.of(added.storedAt().toEpochMilli()))
			.param(5, (expiresAt != null) ? Timestamps.of(expiresAt.toEpochMilli()) : null,
					Types.TIMESTAMP_WITH_TIMEZONE),
				payload)
			.update();
		long now = clock.millis();
		long due = nextPurge.get();
		if (expiresAt != null && now >= due && nextPurge.compareAndSet(due, now + PURGE_MILLIS)) {
			purge(now);
		}
	}

	private void purge(long now) {
		database.jdbc().sql("DELETE FROM organic_store WHERE expires_at <= ?").param(Timestamps.of(now)).update();
	}

	private void delete(long id) {
		database.jdbc().sql("DELETE FROM organic_store WHERE id = ?").param(id).update();
	}

}
