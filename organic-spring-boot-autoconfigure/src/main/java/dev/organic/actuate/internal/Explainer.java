package dev.organic.actuate.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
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
 * called, and this finds the nearest of the others.
 */
public final class Explainer {

	private static final int MAX_MATCHES = 1000;

	private static final int MAX_MISSES = 50;

	/** How many are listed where no one is near. */
	private static final int LAST_RESORT = 3;

	private final PlasmaParts plasma;

	private final RecentReading<Set<String>> paused;

	public Explainer(PlasmaParts plasma, Supplier<Set<String>> paused) {
		this.plasma = plasma;
		this.paused = new RecentReading<>(paused, Duration.ZERO);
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
		Map<Boolean, List<Prospect>> reached = prospects(preview, chemical);
		List<Prospect> matches = Objects.requireNonNull(reached.get(true));
		List<MatchReason> reasons = matches.stream()
			.limit(MAX_MATCHES)
			.map((match) -> new MatchReason(match, chemical, plasma.matching(), match.isFunction() && !shown))
			.toList();
		Set<String> pausedNow = reasons.stream().anyMatch((reason) -> reason.outboxId() != null)
				? Objects.requireNonNullElse(paused.get(), Set.of()) : Set.of();
		List<Explanation.Verdict> verdicts = new ArrayList<>();
		reasons.forEach((reason) -> verdicts.add(reason.verdict(typed.plain(), pausedNow)));
		nearest(Objects.requireNonNull(reached.get(false)), chemical, asked, matches.isEmpty())
			.forEach((miss) -> verdicts
				.add(no(miss.prospect().info().id(), whyNot(miss, chemical, miss.prospect().isFunction() && !shown))));
		verdicts.addAll(sharing(chemical));
		if (asked != null && verdicts.stream().noneMatch((verdict) -> verdict.id().equals(asked))) {
			verdicts.add(notSubscribed(Outline.shorten(asked, 300)));
		}
		return new Explanation(verdicts, matches.size() > MAX_MATCHES);
	}

	private static Explanation.Verdict no(String id, String reason) {
		return new Explanation.Verdict(id, false, reason.strip(), false);
	}

	private EmitPreview preview() {
		try {
			return plasma.preview("Explanations");
		}
		catch (RuntimeException foreign) {
			throw RefusalBody.of(String.valueOf(foreign.getMessage()));
		}
	}

	/** Parts them by whether they would get it. */
	private Map<Boolean, List<Prospect>> prospects(EmitPreview preview, Object chemical) {
		try {
			return preview.prospects(chemical)
				.stream()
				.filter((prospect) -> !prospect.info().isOnlooker())
				.collect(Collectors
					.partitioningBy((prospect) -> prospect.reached() && !onlyCancels(prospect, chemical)));
		}
		catch (RuntimeException ex) {
			if (plasma.matching().matcher() == null) {
				throw ex;
			}
			throw RefusalBody.of("The application's ChemicalMatcher throws " + ex.getClass().getName()
					+ " for this chemical, so its emit would fail.");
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
			return ((prospect.join() != null) ? "It fills no part of the join. " : "")
					+ miss.distance().describe(chemical, secret);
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

	private Explanation.Verdict notSubscribed(String id) {
		Collection<ReactionInfo> known = plasma.monitor().reactions();
		return known.stream().anyMatch((each) -> each.id().equals(id)) ? no(id,
				"It is no longer subscribed: it had 'once' and has had its call, or it was removed or disposed of.")
				: no(id, "No reaction of that id is subscribed: it may be no bean, be disabled, or be in a branch that is not built. "
						+ RelaxedNames.suggestion(id, known.stream().map(ReactionInfo::id).toList()));
	}

	/** The shared store has no subscription. */
	private List<Explanation.Verdict> sharing(Object chemical) {
		return plasma.monitor()
			.participants()
			.all()
			.stream()
			.filter((participant) -> plasma.matching().testFor(new Selector(participant.shared(), null)).test(chemical))
			.map((participant) -> no(participant.name() + "#share",
					"The synapse shares it with other cells if it is stored, and not if it is only emitted."))
			.toList();
	}

	private record Miss(Prospect prospect, NearMiss distance) {
	}

}
