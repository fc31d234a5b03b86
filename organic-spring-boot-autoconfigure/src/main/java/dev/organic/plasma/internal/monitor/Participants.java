package dev.organic.plasma.internal.monitor;

import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * The {@link Participant}s of one plasma. An emit knows them by id only, so an id is
 * never given twice.
 */
public final class Participants {

	private static final int MAX_GENES = 20_000;

	private static final int MAX_CELLS = 1000;

	/**
	 * Past this many names of a kind, further ones share the name
	 * {@link PlasmaMonitor#OTHER}.
	 */
	private static final Map<Participant.Kind, Integer> LIMITS = Map.of(Participant.Kind.GENE, MAX_GENES,
			Participant.Kind.CELL, MAX_CELLS);

	private final Map<Participant.Kind, Map<String, Participant>> byName = new EnumMap<>(Participant.Kind.class);

	private final Map<Integer, Participant> byId = new ConcurrentSkipListMap<>();

	private final Participant application;

	private int count;

	private volatile boolean anyName;

	Participants() {
		for (Participant.Kind kind : Participant.Kind.values()) {
			byName.put(kind, new ConcurrentHashMap<>());
		}
		application = named(Participant.Kind.APPLICATION, "application").arrive();
	}

	public Participant application() {
		return application;
	}

	public Participant named(Participant.Kind kind, String name) {
		Participant known = all(kind).get(name);
		return (known != null) ? known : add(kind, name);
	}

	private synchronized Participant add(Participant.Kind kind, String name) {
		Map<String, Participant> ofKind = all(kind);
		boolean room = ofKind.containsKey(name) || ofKind.size() < LIMITS.getOrDefault(kind, Integer.MAX_VALUE);
		return ofKind.computeIfAbsent(room ? name : PlasmaMonitor.OTHER, (key) -> {
			Participant participant = new Participant(count++, kind, key);
			byId.put(participant.id(), participant);
			return participant;
		});
	}

	private Map<String, Participant> all(Participant.Kind kind) {
		return Objects.requireNonNull(byName.get(kind));
	}

	/** Lists them in the order in which they came. */
	public Collection<Participant> all() {
		return byId.values();
	}

	public Participant get(int id) {
		return Objects.requireNonNull(byId.get(id));
	}

	/** Reads what {@link Participant#toString} wrote. */
	public Participant parse(String text) {
		for (Participant.Kind kind : Participant.Kind.values()) {
			String prefix = kind.name().toLowerCase(Locale.ROOT) + ":";
			if (text.startsWith(prefix)) {
				return named(kind, text.substring(prefix.length()));
			}
		}
		return application;
	}

	public List<String> organelleNames() {
		return all(Participant.Kind.ORGANELLE).values()
			.stream()
			.filter(Participant::isPresent)
			.map(Participant::name)
			.sorted()
			.toList();
	}

	/**
	 * For a test's slice of a cell, whose organelles may address those that it leaves
	 * out.
	 */
	public void admitAnyName() {
		anyName = true;
	}

	public boolean admitsAnyName() {
		return anyName;
	}

	/** Finds an organelle by its name, in any letter case. */
	public Participant organelle(String name) {
		Participant exact = all(Participant.Kind.ORGANELLE).get(name);
		if (exact != null && exact.isPresent()) {
			return exact;
		}
		return all(Participant.Kind.ORGANELLE).values()
			.stream()
			.filter((participant) -> participant.isPresent() && participant.name().equalsIgnoreCase(name))
			.findFirst()
			.or(() -> anyName ? Optional.of(named(Participant.Kind.ORGANELLE, name)) : Optional.empty())
			.orElseThrow(() -> new IllegalArgumentException(
					"The cell has no organelle named '%s'. Build its branch first, or name one of %s.".formatted(
							Notation.oneLine(Outline.shorten(name, 200)),
							Outline.shorten(organelleNames().toString()))));
	}

}
