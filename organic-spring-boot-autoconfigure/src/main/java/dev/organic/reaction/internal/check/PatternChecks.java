package dev.organic.reaction.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Condition;
import dev.organic.chemical.internal.pattern.ConditionCarrier;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.reaction.internal.check.Kind.Certainty;

/**
 * Reports patterns that can never match, and a {@code key} or an {@code at} that no
 * chemical has. What it is given while the application starts waits until all classes are
 * declared. A report is a warning, unless the cell is strict.
 */
public final class PatternChecks {

	private static final int MAX_QUOTED = 500;

	private static final Log logger = LogFactory.getLog(ChemicalPattern.class);

	private final DeclaredChemicals declared;

	private final List<Predicate<String>> schemaless = new CopyOnWriteArrayList<>();

	private final ApplicationClasses classes;

	private final boolean strict;

	// These two wait for the start, and are guarded by the lock.

	private final List<PatternOwner> binding = new ArrayList<>();

	private final List<PatternOwner> advisory = new ArrayList<>();

	/** Null until the start. */
	private volatile @Nullable PatternMatching matching;

	public PatternChecks(ApplicationContext context, boolean strict) {
		this.classes = new ApplicationClasses(context);
		this.declared = new DeclaredChemicals(classes);
		this.strict = strict;
	}

	/** Takes note of types whose chemicals may have other fields than their class. */
	public void expectWithoutClass(Predicate<String> types) {
		schemaless.add(types);
	}

	/** Declares their classes. Checks now, or at the start if that is still to come. */
	public void check(List<PatternOwner> owners) {
		for (PatternOwner owner : owners) {
			owner.triggers().stream().map(PatternUse::parameter).filter(Objects::nonNull).forEach(declared::declare);
		}
		if (!isPutOff(owners, binding)) {
			report(owners, strict);
		}
	}

	/** As {@link #check}, for what must not fail even in a strict cell. */
	public void warnOf(PatternOwner owner) {
		if (!isPutOff(List.of(owner), advisory)) {
			report(List.of(owner), false);
		}
	}

	/** As {@link #check} before the start, and as {@link #warnOf} after it. */
	public void checkIfStarting(PatternOwner owner) {
		if (!isPutOff(List.of(owner), binding)) {
			report(List.of(owner), false);
		}
	}

	private synchronized boolean isPutOff(List<PatternOwner> owners, List<PatternOwner> waiting) {
		if (matching == null) {
			waiting.addAll(owners);
		}
		return matching == null;
	}

	/** Checks what has waited. */
	public void start(PlasmaParts plasma) {
		Participants participants = plasma.monitor().participants();
		expectWithoutClass((type) -> participants.all().stream().anyMatch((sender) -> sender.emitsWithoutClass(type)));
		List<PatternOwner> first;
		List<PatternOwner> second;
		synchronized (this) {
			matching = plasma.matching();
			first = List.copyOf(advisory);
			second = List.copyOf(binding);
			advisory.clear();
			binding.clear();
		}
		report(first, false);
		report(second, strict);
	}

	private void report(List<PatternOwner> owners, boolean fails) {
		List<WiringException> faults = new ArrayList<>();
		for (PatternOwner owner : owners) {
			try {
				addFaults(owner, faults);
			}
			catch (LinkageError | RuntimeException ex) {
				// A class names one that is absent, or its module is closed to us.
				logger.debug("Cannot check the patterns of " + owner.place(), ex);
			}
		}
		WiringException.reportAll(faults, fails, logger);
	}

	private void addFaults(PatternOwner owner, List<WiringException> faults) {
		List<PatternUse> uses = owner.cancels().isEmpty() ? owner.triggers()
				: Stream.concat(owner.triggers().stream(), owner.cancels().stream()).toList();
		// With a matcher of the user's, a pattern means whatever that says.
		for (PatternUse use : (Objects.requireNonNull(matching).matcher() == null) ? uses : List.<PatternUse>of()) {
			Condition condition = ConditionCarrier.conditionOf(use.pattern());
			Fault fault = isOnlyAType(condition) ? null
					: find(List.of(use), Certainty.SUBTYPE, (forms) -> PatternFit.of(condition, forms));
			if (fault != null) {
				faults.add(describe(use.place() + " has the pattern \""
						+ Outline.shorten(use.pattern().toString(), MAX_QUOTED) + "\", which can never match", fault));
			}
		}
		addFault(owner, FieldFit.KEY, owner.key(),
				owner.keyRequired() ? uses.stream().map(List::of).toList() : List.of(uses), faults);
		addFault(owner, FieldFit.AT, owner.at(), List.of(owner.triggers()), faults);
	}

	private static boolean isOnlyAType(Condition condition) {
		return condition instanceof Condition.InstanceOf || (condition instanceof Condition.At at && at.path().isType()
				&& (at.condition() instanceof Condition.Equal || at.condition() instanceof Condition.Prefix));
	}

	/** In each of the groups, some pattern's chemicals must have the field. */
	private void addFault(PatternOwner owner, FieldFit need, @Nullable FieldPath path, List<List<PatternUse>> groups,
			List<WiringException> faults) {
		for (List<PatternUse> group : groups) {
			// Each instance of a class that lacks the field would fail its emit.
			Fault fault = (path == null || group.isEmpty()) ? null
					: find(group, Certainty.EXACT, (forms) -> need.of(path, forms));
			if (fault != null) {
				faults.add(describe("%s has %s = \"%s\", which its chemicals cannot give".formatted(owner.place(),
						need.label(), path), fault));
				return;
			}
		}
	}

	/** Most patterns fit their classes, so the costlier excuses are tried last. */
	private @Nullable Fault find(List<PatternUse> uses, Certainty untaken,
			Function<List<ChemicalForm>, @Nullable Fault> test) {
		if (test.apply(formsOf(uses, untaken, (type) -> false)) == null) {
			return null;
		}
		Fault fault = test.apply(formsOf(uses, untaken, this::comesWithoutClass));
		if (fault == null || fault.lacks()
			.stream()
			.anyMatch((lack) -> lack.open() && classes.hasSubclassWith(lack.type(), lack.field()))) {
			return null;
		}
		List<ChemicalForm> wider = formsOf(uses.stream().filter(PatternChecks::takesByType).toList(), untaken,
				(type) -> false)
			.stream()
			.flatMap((form) -> classes.widerThan(form).stream())
			.toList();
		return (!wider.isEmpty() && test.apply(wider) == null) ? null : fault;
	}

	private boolean comesWithoutClass(String type) {
		return schemaless.stream().anyMatch((types) -> types.test(type));
	}

	/** Whether it gets the instances of any class that has its type. */
	private static boolean takesByType(PatternUse use) {
		ResolvableType parameter = use.parameter();
		return parameter == null || ClassShape.of(parameter.toClass()).isNamed()
				|| !PatternScope.types(use.pattern()).isEmpty();
	}

	private List<ChemicalForm> formsOf(List<PatternUse> uses, Certainty untaken, Predicate<String> withoutClass) {
		return uses.stream().flatMap((use) -> declared.formsOf(use, untaken, withoutClass).stream()).toList();
	}

	private static WiringException describe(String subject, Fault fault) {
		return new WiringException(Notation.oneLine(subject + ": " + Outline.shorten(fault.reason(), MAX_QUOTED) + "."),
				Notation.oneLine(Outline.shorten(fault.advice(), MAX_QUOTED)));
	}

}
