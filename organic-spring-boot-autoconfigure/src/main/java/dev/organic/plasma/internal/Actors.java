package dev.organic.plasma.internal;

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
 * The {@link Actor}s of one plasma. An emit knows them by id only, so an id is never
 * given twice.
 */
public final class Actors {

	private static final int MAX_GENES = 20_000;

	private static final int MAX_CELLS = 1000;

	/**
	 * Past this many names of a kind, further ones share the name {@link Monitor#OTHER}.
	 */
	private static final Map<Actor.Kind, Integer> LIMITS = Map.of(Actor.Kind.GENE, MAX_GENES, Actor.Kind.CELL,
			MAX_CELLS);

	private final Map<Actor.Kind, Map<String, Actor>> byName = new EnumMap<>(Actor.Kind.class);

	private final Map<Integer, Actor> byId = new ConcurrentSkipListMap<>();

	private final Actor application;

	private int count;

	private volatile boolean anyName;

	public Actors() {
		for (Actor.Kind kind : Actor.Kind.values()) {
			byName.put(kind, new ConcurrentHashMap<>());
		}
		application = named(Actor.Kind.APPLICATION, "application").arrive();
	}

	public Actor application() {
		return application;
	}

	public Actor named(Actor.Kind kind, String name) {
		Actor known = all(kind).get(name);
		return (known != null) ? known : add(kind, name);
	}

	private synchronized Actor add(Actor.Kind kind, String name) {
		Map<String, Actor> ofKind = all(kind);
		boolean room = ofKind.containsKey(name) || ofKind.size() < LIMITS.getOrDefault(kind, Integer.MAX_VALUE);
		return ofKind.computeIfAbsent(room ? name : Monitor.OTHER, (key) -> {
			Actor actor = new Actor(count++, kind, key);
			byId.put(actor.id(), actor);
			return actor;
		});
	}

	private Map<String, Actor> all(Actor.Kind kind) {
		return Objects.requireNonNull(byName.get(kind));
	}

	/** Lists them in the order in which they came. */
	public Collection<Actor> all() {
		return byId.values();
	}

	public Actor get(int id) {
		return Objects.requireNonNull(byId.get(id));
	}

	/** Reads what {@link Actor#toString} wrote. */
	public Actor parse(String text) {
		for (Actor.Kind kind : Actor.Kind.values()) {
			String prefix = kind.name().toLowerCase(Locale.ROOT) + ":";
			if (text.startsWith(prefix)) {
				return named(kind, text.substring(prefix.length()));
			}
		}
		return application;
	}

	public List<String> organelleNames() {
		return all(Actor.Kind.ORGANELLE).values().stream().filter(Actor::isPresent).map(Actor::name).sorted().toList();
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
	public Actor organelle(String name) {
		Actor exact = all(Actor.Kind.ORGANELLE).get(name);
		if (exact != null && exact.isPresent()) {
			return exact;
		}
		return all(Actor.Kind.ORGANELLE).values()
			.stream()
			.filter((actor) -> actor.isPresent() && actor.name().equalsIgnoreCase(name))
			.findFirst()
			.or(() -> anyName ? Optional.of(named(Actor.Kind.ORGANELLE, name)) : Optional.empty())
			.orElseThrow(() -> new IllegalArgumentException(
					"The cell has no organelle named '%s'. Build its branch first, or name one of %s.".formatted(
							Notation.oneLine(Outline.shorten(name, 200)),
							Outline.shorten(organelleNames().toString()))));
	}

}
