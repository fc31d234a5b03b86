package dev.organic.outbox.internal;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.jdbc.internal.database.Database;
import dev.organic.jdbc.internal.database.Payloads;

/** Finds the key behind a lane, which is only a hash of it. */
record LaneKeys(Database database, Payloads payloads, DurableReactions reactions) {

	private static final Pattern NUMBER = Pattern.compile("-?\\d{1,40}(\\.\\d{1,40})?");

	static long laneOf(String name, Object key) {
		return Payloads.hash(List.of(name, key));
	}

	/**
	 * Returns the key of an outbox row, or null if none can be found that leads to its
	 * lane.
	 */
	@Nullable Object ofRow(Registration reaction, long lane, WaitingRow row) {
		return find(reaction, lane, row.key(), () -> database.indexed()
			.query("SELECT chemical_type, {chemical} FROM organic_outbox WHERE lane = ? AND id = ?", (found,
					number) -> payloads.readLeniently(found.getString("chemical_type"), database.format().read(found)),
					lane, row.id()));
	}

	/**
	 * As {@link #ofRow}. The label spells most keys exactly, and spares reading a
	 * chemical.
	 * @param chemicals gives those that have the key
	 */
	@Nullable Object find(Registration reaction, long lane, @Nullable String label, Supplier<List<?>> chemicals) {
		Predicate<@Nullable Object> fits = (key) -> key != null
				&& reactions.laneNamesOf(reaction.id()).stream().anyMatch((name) -> laneOf(name, key) == lane);
		if (fits.test(label)) {
			return label;
		}
		Object number = (label != null && NUMBER.matcher(label).matches()) ? ChemicalKeys.of(new BigDecimal(label))
				: null;
		if (fits.test(number)) {
			return number;
		}
		FieldPath path = Objects.requireNonNull(reaction.key());
		for (Object chemical : chemicals.get()) {
			Object key = ChemicalKeys.of(path.read(chemical, true));
			if (fits.test(key)) {
				return key;
			}
		}
		return null;
	}

}
