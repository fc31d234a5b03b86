package dev.organic.outbox.internal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;

import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Dialect;
import dev.organic.jdbc.internal.database.RowFormat;
import dev.organic.jdbc.internal.database.SqlArrays;
import dev.organic.outbox.internal.wait.WaitTable;
import dev.organic.outbox.internal.wait.WaitTerms;

/** Adds rows to {@code organic_wait}, for {@link RowInserts}. */
record WaitInserts(Database database, WaitTable table) {

	private static final String COLUMNS = " (slot, kind, emit_order, lane, look_at, due_at, cap_at, created_at,"
			+ " reaction, chemical_key, chemical_type, context, payload, shape, owner, application) ";

	/** Returns how many it wrote, which is none if the tables have another mark. */
	int insert(Connection connection, List<NewRow> rows, String mark) throws SQLException {
		String into = "INSERT INTO " + database.home().table("organic_wait") + COLUMNS;
		if (database.dialect() == Dialect.POSTGRESQL) {
			return insertArrays(connection, into, rows, mark);
		}
		if (!database.home().shows(connection, mark)) {
			return 0;
		}
		database.indexed().batch(connection, into + "VALUES (?" + ", ?".repeat(15) + ")", rows, (row) -> {
			List<Object> values = new ArrayList<>(numbersOf(row));
			timesOf(row).forEach((millis) -> values.add(database.times().of(millis)));
			textsOf(row).forEach((text) -> values.add(RowFormat.text(text)));
			Collections.addAll(values, table.owner(), database.application());
			return values.toArray();
		});
		return rows.size();
	}

	private int insertArrays(Connection connection, String into, List<NewRow> rows, String mark) throws SQLException {
		List<Object> values = new ArrayList<>(List.of(table.owner(), database.application()));
		IntStream.range(0, 4).forEach((i) -> values.add(SqlArrays.numbers(rows, (row) -> numbersOf(row).get(i))));
		IntStream.range(0, 4).forEach((i) -> values.add(SqlArrays.numbers(rows, (row) -> timesOf(row).get(i))));
		IntStream.range(0, 6).forEach((i) -> values.add(SqlArrays.texts(rows, (row) -> textsOf(row).get(i))));
		values.add(mark);
		// Whole seconds apart, since the product is a double and would lose precision.
		String moment = "TIMESTAMPTZ 'epoch' + %1$s / 1000 * INTERVAL '1 second' + %1$s %% 1000 * INTERVAL '1 millisecond', ";
		String sql = into + "SELECT s, k, o, l, "
				+ Stream.of("t1", "t2", "t3", "t4").map(moment::formatted).collect(Collectors.joining())
				+ "r, y, t, c, p, h, CAST(? AS BIGINT), CAST(? AS TEXT) FROM unnest("
				+ (SqlArrays.NUMBERS + ", ").repeat(8) + (SqlArrays.TEXTS + ", ").repeat(5) + SqlArrays.TEXTS
				+ ") w(s, k, o, l, t1, t2, t3, t4, r, y, t, c, p, h) WHERE " + database.home().condition();
		try (PreparedStatement insert = connection.prepareStatement(sql)) {
			new ArgumentPreparedStatementSetter(values.toArray()).setValues(insert);
			return insert.executeUpdate();
		}
	}

	private List<Long> numbersOf(NewRow row) {
		WaitTerms terms = Objects.requireNonNull(row.terms());
		return List.of(table.slotOf(row.lane().id()), (long) terms.kind().code(), terms.order(), row.lane().id());
	}

	private static List<Long> timesOf(NewRow row) {
		WaitTerms terms = Objects.requireNonNull(row.terms());
		return List.of(terms.firstLook(row.createdAt()), terms.dueAt(), terms.capAt(), row.createdAt());
	}

	private static List<@Nullable String> textsOf(NewRow row) {
		return Arrays.<@Nullable String>asList(row.lane().reaction(), row.key(), row.type(), row.context(),
				row.payload().payload(), row.payload().shape());
	}

}
