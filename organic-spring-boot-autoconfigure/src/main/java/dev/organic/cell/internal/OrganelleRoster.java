package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.WiringStep;

/** The organelles that the cell has now, and what they declare. */
public final class OrganelleRoster implements WiringStep, AutoCloseable {

	private static final int SHOWN = 50;

	private static final Log logger = LogFactory.getLog(Organelle.class);

	private final Map<String, Member> members = Collections.synchronizedMap(new LinkedHashMap<>());

	private final ConfigurableListableBeanFactory beans;

	private final Placements placements;

	private final Participants participants;

	private final SubscribedTypes types;

	private final boolean strict;

	/** The rosters of all contexts that share this plasma, this one included. */
	private final Set<OrganelleRoster> family;

	public OrganelleRoster(ConfigurableListableBeanFactory beans, Placements placements, Participants participants,
			SubscribedTypes types, boolean strict) {
		this.beans = beans;
		this.placements = placements;
		this.participants = participants;
		this.types = types;
		this.strict = strict;
		this.family = ParentCell.sharedBy(beans)
			.map((parent) -> parent.beans().getBean(OrganelleRoster.class).family)
			.orElseGet(ConcurrentHashMap::newKeySet);
		if (beans.containsSingleton(CellSlice.BEAN_NAME)) {
			participants.admitAnyName();
		}
	}

	@Override
	public void wire() {
		family.add(this);
		Stream
			.concat(Arrays.stream(beans.getBeanDefinitionNames()).filter(Nucleus.organelles(beans)),
					beans.getBean(ReactionPostProcessor.class).wiredBeans().stream())
			.distinct()
			.sorted(Comparator.comparingInt(placements::positionOf))
			.forEach(this::add);
	}

	Participant add(String beanName) {
		Participant participant = participants.named(Participant.Kind.ORGANELLE, placements.nameOf(beanName)).arrive();
		Object made = beans.getSingleton(beanName);
		Class<?> type = ClassUtils.getUserClass((made != null) ? AopProxyUtils.ultimateTargetClass(made)
				: Objects.requireNonNullElse(beans.getType(beanName, false), Object.class));
		Organelle annotation = AnnotatedElementUtils.findMergedAnnotation(type, Organelle.class);
		if (annotation != null) {
			Arrays.stream(annotation.emits()).forEach(participant::declare);
		}
		Placement placement = placements.of(beanName);
		members.put(beanName, new Member(participant, (placement != null) ? placement.branch() : "plasma", type));
		return participant;
	}

	void remove(String beanName) {
		members.remove(beanName);
	}

	public List<Member> members() {
		return List.copyOf(members.values());
	}

	/** Returns the organelles whose names no other context on this plasma has. */
	Set<Participant> alone() {
		Set<Participant> found = members().stream()
			.map(Member::participant)
			.collect(Collectors.toCollection(HashSet::new));
		family.stream()
			.filter((other) -> other != this)
			.flatMap((other) -> other.members().stream())
			.map(Member::participant)
			.forEach(found::remove);
		return found;
	}

	@Override
	public void close() {
		family.remove(this);
	}

	@Override
	public void check() {
		check(participants.all());
	}

	/** Looks for declared types that nothing reacts to. */
	void check(Collection<Participant> senders) {
		List<ChemicalPattern> shared = participants.all().stream().flatMap((each) -> each.shared().stream()).toList();
		Predicate<String> reactedTo = types.reactedTo()
			.or((type) -> shared.stream().anyMatch((pattern) -> PatternScope.takes(pattern, type)));
		List<String> faults = senders.stream()
			.flatMap((participant) -> participant.declared()
				.stream()
				.filter(reactedTo.negate())
				.map((type) -> "%s %s emits %s, and nothing reacts to it.".formatted(
						StringUtils.capitalize(participant.kind().name().toLowerCase(Locale.ROOT)), participant.name(),
						Failures.quoteType(type))))
			.toList();
		if (!faults.isEmpty() && !participants.admitsAnyName()) {
			WiringException fault = new WiringException(
					String.join(" ", faults.subList(0, Math.min(faults.size(), SHOWN)))
							+ ((faults.size() > SHOWN) ? " " + (faults.size() - SHOWN) + " more are like that." : ""),
					"Add a reaction, or correct the type.");
			if (strict) {
				throw fault;
			}
			logger.warn(fault.getMessage());
		}
	}

	/** One organelle. */
	public record Member(Participant participant, String branch, Class<?> type) {
	}

}
