package dev.organic.synapse.internal.wire;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

import org.jspecify.annotations.Nullable;

import org.springframework.util.unit.DataSize;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.dna.internal.DnaNode;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.dispatch.ReplyNotices;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;

/**
 * A synapse's DNA, read and checked.
 *
 * @param instance names this run of this process
 * @param remember how long an event's id is kept
 */
public record Channel(String name, String cell, String instance, @Nullable FieldPath key, PatternList out,
		List<InboundEntry> in, PatternList broadcast, PatternList share, int partitions, @Nullable Short replicas,
		int concurrency, int attempts, int maxRecordSize, Duration sendTimeout, Duration remember,
		boolean usesDatabase) {

	public static Channel read(DnaTree dna, String cell, PatternMatching matching) {
		dna.allowOnly("source", "enabled", "channel", "key", "out", "in", "broadcast", "share", "partitions",
				"replicas", "concurrency", "attempts", "max-record-size", "send-timeout", "remember", "database");
		if (cell.isBlank()) {
			throw new WiringException("A cell with a synapse needs a name.", "Set spring.application.name.");
		}
		String name = dna.get("channel", String.class);
		if (name == null || !name.matches("[a-zA-Z0-9][a-zA-Z0-9._-]{0,199}")) {
			throw new WiringException(dna.describe("channel") + " must be a name for Kafka topics.",
					"Use up to 200 letters, digits, dots, dashes and underscores.");
		}
		String key = dna.get("key", String.class);
		return new Channel(name, cell.strip(), UUID.randomUUID().toString(), (key != null) ? FieldPath.of(key) : null,
				PatternList.of(dna, "out", matching), inboundEntries(dna, matching),
				PatternList.of(dna, "broadcast", matching), PatternList.of(dna, "share", matching),
				positive(dna, "partitions", Integer.class, 6, Integer::longValue), dna.get("replicas", Short.class),
				positive(dna, "concurrency", Integer.class, 1, Integer::longValue),
				positive(dna, "attempts", Integer.class, 5, Integer::longValue),
				(int) Math.min(1 << 30,
						positive(dna, "max-record-size", DataSize.class, DataSize.ofBytes(1_000_000), DataSize::toBytes)
							.toBytes()),
				positive(dna, "send-timeout", Duration.class, Duration.ofMinutes(2), Duration::toMillis),
				positive(dna, "remember", Duration.class, Duration.ofDays(14), Duration::toMillis),
				!Boolean.FALSE.equals(dna.get("database", Boolean.class)));
	}

	private static <T> T positive(DnaTree dna, String key, Class<T> type, T fallback, ToLongFunction<T> size) {
		T value = Objects.requireNonNullElse(dna.get(key, type), fallback);
		if (size.applyAsLong(value) <= 0) {
			throw new WiringException(dna.describe(key) + " is " + value + ".", "Set it to more than zero.");
		}
		return value;
	}

	private static List<InboundEntry> inboundEntries(DnaTree dna, PatternMatching matching) {
		List<String> paths = (dna.node("in") instanceof DnaNode.Items list)
				? IntStream.range(0, list.items().size()).mapToObj((i) -> "in[" + i + "]").toList()
				: (dna.node("in") != null) ? List.of("in") : List.of();
		return paths.stream().map((path) -> {
			if (!(dna.node(path) instanceof DnaNode.Branch entry) || entry.child("pattern") == null) {
				return new InboundEntry(PatternList.of(dna, path, matching), null);
			}
			DnaTree branch = dna.branch(path);
			branch.allowOnly("pattern", "from");
			String[] cells = branch.get("from", String[].class);
			return new InboundEntry(PatternList.of(branch, "pattern", matching), (branch.node("from") != null)
					? Set.copyOf(Arrays.asList(Objects.requireNonNullElse(cells, new String[0]))) : null);
		}).toList();
	}

	/** The library's own chemicals, which never cross. */
	static boolean isReserved(String type) {
		return type.equals("build") || type.equals("kill") || type.startsWith("cell/") || type.startsWith("plasma/")
				|| type.startsWith("http/") || type.startsWith("synapse/");
	}

	/** A request holds credentials, and a reply has a way of its own. */
	public static boolean mayCross(Object chemical) {
		String type = Chemicals.typeOf(chemical);
		return !isReserved(type) && !(chemical instanceof Bindable)
				&& !(type.endsWith("-result") && ReplyNotices.isShowing(chemical));
	}

	public String repliesTopic() {
		return name + ".replies";
	}

	public String storeTopic() {
		return name + ".store";
	}

	public String deadTopic() {
		return name + ".dead";
	}

	public String group() {
		return name + "." + cell;
	}

	public boolean shares() {
		return !share.patterns().isEmpty();
	}

	public boolean sends() {
		return !out.patterns().isEmpty() || !broadcast.patterns().isEmpty();
	}

	/** Some patterns, any of which lists a chemical. */
	public record PatternList(List<ChemicalPattern> patterns, Predicate<Object> test) {

		static PatternList of(DnaTree dna, String key, PatternMatching matching) {
			List<ChemicalPattern> patterns = dna.patterns(key, dna.describe(key));
			return new PatternList(patterns, matching.testFor(new Selector(patterns, Channel::mayCross)));
		}

		public boolean matches(Object chemical) {
			return test.test(chemical);
		}

		public boolean admits(String type) {
			return !isReserved(type) && patterns.stream().anyMatch((pattern) -> PatternScope.admits(pattern, type));
		}

	}

	/**
	 * One entry of {@code in}.
	 *
	 * @param from null for any cell
	 */
	public record InboundEntry(PatternList listed, @Nullable Set<String> from) {

		public boolean isOpenTo(String source) {
			return from == null || from.contains(source);
		}

	}

}
