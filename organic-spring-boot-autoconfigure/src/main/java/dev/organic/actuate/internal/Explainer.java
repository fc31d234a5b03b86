package dev.organic.actuate.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedRuntimeException;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.EmitPreview;
import dev.organic.plasma.internal.dispatch.Prospect;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Answers "why did my reaction not fire?". The plasma's own index says who would be
 * called, and this finds the words.
 */
public final class Explainer {

	private static final int MAX_MATCHES = 1000;

	private static final int MAX_MISSES = 50;

	/** How many are listed where no one is near. */
	private static final int LAST_RESORT = 3;

	private final PlasmaParts plasma;

	private final Supplier<Set<String>> paused;

	public Explainer(PlasmaParts plasma, Supplier<Set<String>> paused) {
		this.plasma = plasma;
		this.paused = paused;
	}

	/**
	 * Explains.
	 * @param asked the id of a reaction that is listed however far off it is
	 * @param shown whether the caller may see values
	 */
	Explanation explain(@Nullable String json, @Nullable String asked, boolean shown) {
		TypedChemical typed = TypedChemical.parse(json);
		EmitPreview preview = preview();
		Object chemical = typed.asItsClasses(preview.patterns(), plasma.monitor().reactions());
		Map<Boolean, List<Prospect>> reached = preview.prospects(chemical)
			.stream()
			.filter((prospect) -> !prospect.info().isOnlooker())
			.collect(Collectors.partitioningBy((prospect) -> prospect.reached() && !onlyCancels(prospect, chemical)));
		List<Prospect> matches = Objects.requireNonNull(reached.get(true));
		Set<String> pausedNow = matches.stream().anyMatch((match) -> match.info().isDeferred()) ? pausedIfKnown()
				: Set.of();
		List<Explanation.Verdict> verdicts = new ArrayList<>();
		matches.stream()
			.limit(MAX_MATCHES)
			.forEach((match) -> verdicts.add(new Explanation.Verdict(match.info().id(), true,
					whyItMatches(match, chemical, typed.plain(), match.isFunction() && !shown, pausedNow))));
		nearest(Objects.requireNonNull(reached.get(false)), chemical, asked, matches.isEmpty())
			.forEach((miss) -> verdicts.add(new Explanation.Verdict(miss.prospect().info().id(), false,
					whyNot(miss, chemical, miss.prospect().isFunction() && !shown))));
		verdicts.addAll(sharing(chemical));
		if (asked != null && verdicts.stream().noneMatch((verdict) -> verdict.id().equals(asked))) {
			String id = Outline.shorten(asked, 300);
			verdicts.add(new Explanation.Verdict(id, false,
					("No reaction of that id is subscribed: it may be no bean, be disabled, or be in a branch that is not built. "
							+ RelaxedNames.suggestion(id,
									plasma.monitor()
										.reactions()
										.stream()
										.filter((each) -> each.description() != null)
										.map(ReactionInfo::id)
										.toList()))
						.strip()));
		}
		return new Explanation(verdicts, matches.size() > MAX_MATCHES);
	}

	private EmitPreview preview() {
		try {
			return plasma.preview("Explanations");
		}
		catch (RuntimeException foreign) {
			throw RefusalBody.of(String.valueOf(foreign.getMessage()));
		}
	}

	private Set<String> pausedIfKnown() {
		try {
			return paused.get();
		}
		catch (NestedRuntimeException unreachable) {
			return Set.of();
		}
	}

	/** A reaction that waits is also subscribed to what cancels its calls. */
	private boolean onlyCancels(Prospect prospect, Object chemical) {
		return prospect.info().waitRule() != null
				&& !plasma.matching().testFor(new Selector(triggersOf(prospect), null)).test(chemical);
	}

	private static List<ChemicalPattern> triggersOf(Prospect prospect) {
		ReactionInfo.Description description = prospect.info().description();
		return (description != null && prospect.info().waitRule() != null) ? description.patterns()
				: prospect.selector().patterns();
	}

	private String whyItMatches(Prospect match, Object chemical, Chemical plain, boolean secret,
			Set<String> pausedNow) {
		ReactionInfo info = match.info();
		ReactionInfo.Description description = Objects.requireNonNullElseGet(info.description(),
				() -> ReactionInfo.Description.inline(match.selector().patterns()));
		List<ChemicalPattern> fitting = description.patterns()
			.stream()
			.filter((pattern) -> plasma.matching().testFor(Selector.of(pattern)).test(chemical))
			.toList();
		List<String> sentences = new ArrayList<>();
		sentences.add(secret ? "It matches the pattern of a subscribed function."
				: "It matches " + spell(fitting.isEmpty() ? description.patterns() : fitting) + ".");
		if (!plasma.matching().testFor(match.selector()).test(FieldCarrier.unwrap(plain))) {
			sentences.add("That holds for an instance of its class, and not for a map with these fields.");
		}
		if (!info.principal().equals(info)) {
			sentences.add("It cancels the calls of " + info.principal().id() + " that wait for its key.");
		}
		if (info.id().equals(info.participant().name() + "#out") && info.method() == null) {
			sentences.add("The synapse sends it to other cells, unless it came from one.");
		}
		if (info.joins() != null && fitting.size() < description.patterns().size()) {
			sentences.add("The join also needs "
					+ spell(description.patterns().stream().filter((part) -> !fitting.contains(part)).toList())
					+ ((info.key() != null) ? " with the same " + info.key() : "") + ".");
		}
		if (info.waitRule() != null) {
			sentences.add("The call waits " + info.waitRule() + ".");
		}
		else if (info.isDeferred()) {
			sentences
				.add("It is " + description.delivery() + ", so it runs once the emitter's transaction has committed.");
		}
		if (pausedNow.contains(info.id())) {
			sentences.add("It is paused, so its calls collect in the outbox.");
		}
		sentences.add(keyFault(info.principal().key(), chemical));
		return String.join(" ", sentences).strip();
	}

	private static String spell(List<ChemicalPattern> patterns) {
		return Outline.shorten(patterns.stream().map(Object::toString).collect(Collectors.joining(" and ")), 1000);
	}

	private static String keyFault(@Nullable FieldPath key, Object chemical) {
		try {
			var unused = (key != null) ? ChemicalKeys.require(chemical, key) : null;
			return "";
		}
		catch (IllegalArgumentException ex) {
			return "But the emit would fail. " + ex.getMessage();
		}
	}

	private static List<Miss> nearest(List<Prospect> others, Object chemical, @Nullable String asked,
			boolean unmatched) {
		List<Miss> all = others.stream()
			.map((prospect) -> new Miss(prospect, NearMiss.of(triggersOf(prospect), chemical)))
			.sorted(Comparator.comparing(Miss::distance, NearMiss.NEAREST_FIRST))
			.toList();
		long near = all.stream().filter((miss) -> miss.distance().isNear(Chemicals.typeOf(chemical))).count();
		long count = Math.min(MAX_MISSES, (near == 0 && unmatched) ? LAST_RESORT : near);
		return Stream.concat(all.stream().limit(count),
				all.stream().skip(count).filter((miss) -> miss.prospect().info().id().equals(asked)).limit(MAX_MISSES))
			.toList();
	}

	private String whyNot(Miss miss, Object chemical, boolean secret) {
		Prospect prospect = miss.prospect();
		if (!miss.distance().failed().isEmpty()) {
			return miss.distance().describe(chemical, secret);
		}
		if (prospect.overriddenBy() != null) {
			return "It matches, but " + prospect.overriddenBy() + " overrides it for this chemical.";
		}
		if (prospect.selector().guard() == null || prospect.selector().guard().test(chemical)) {
			return (plasma.matching().matcher() != null) ? "The application's ChemicalMatcher refuses it."
					: "It is being subscribed or ended.";
		}
		if (prospect.info().participant().kind() == Participant.Kind.GENE) {
			return "It matches, but the gene has expired.";
		}
		return (prospect.info().method() != null || prospect.isFunction())
				? "It matches the pattern, but is not of the class that the reaction takes."
				: "It matches, but the cell's own chemicals do not go to other cells.";
	}

	/** The shared store has no subscription. */
	private List<Explanation.Verdict> sharing(Object chemical) {
		return plasma.monitor()
			.participants()
			.all()
			.stream()
			.filter((participant) -> plasma.matching().testFor(new Selector(participant.shared(), null)).test(chemical))
			.map((participant) -> new Explanation.Verdict(participant.name() + "#share", false,
					"The synapse shares it with other cells if it is stored, and not if it is only emitted."))
			.toList();
	}

	private record Miss(Prospect prospect, NearMiss distance) {
	}

}
