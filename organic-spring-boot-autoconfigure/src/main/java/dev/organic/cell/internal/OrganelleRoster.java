package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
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
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.Actor;
import dev.organic.plasma.internal.Failures;
import dev.organic.plasma.internal.PlasmaCore;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.WiringStep;

/** The organelles that the cell has now, and what they declare. */
public final class OrganelleRoster implements WiringStep {

	private static final Log logger = LogFactory.getLog(Organelle.class);

	private final Map<String, Member> members = Collections.synchronizedMap(new LinkedHashMap<>());

	private final ConfigurableListableBeanFactory beans;

	private final Placements placements;

	private final PlasmaCore core;

	private final boolean strict;

	public OrganelleRoster(ConfigurableListableBeanFactory beans, Placements placements, Plasma plasma,
			boolean strict) {
		this.beans = beans;
		this.placements = placements;
		core = PlasmaCore.of(plasma);
		this.strict = strict;
		if (beans.containsSingleton(CellSlice.BEAN_NAME)) {
			core.actors().admitAnyName();
		}
	}

	@Override
	public void wire() {
		Stream
			.concat(Arrays.stream(beans.getBeanDefinitionNames()).filter(Nucleus.organelles(beans)),
					beans.getBean(ReactionPostProcessor.class).wiredBeans().stream())
			.distinct()
			.sorted(Comparator.comparingInt(placements::positionOf))
			.forEach(this::add);
	}

	Actor add(String beanName) {
		Actor actor = core.actors().named(Actor.Kind.ORGANELLE, placements.nameOf(beanName)).arrive();
		Object made = beans.getSingleton(beanName);
		Class<?> type = ClassUtils.getUserClass((made != null) ? AopProxyUtils.ultimateTargetClass(made)
				: Objects.requireNonNullElse(beans.getType(beanName, false), Object.class));
		Organelle annotation = AnnotatedElementUtils.findMergedAnnotation(type, Organelle.class);
		if (annotation != null) {
			Arrays.stream(annotation.emits()).forEach(actor::declare);
		}
		Placement placement = placements.of(beanName);
		members.put(beanName, new Member(actor, (placement != null) ? placement.branch() : "plasma", type));
		return actor;
	}

	void remove(String beanName) {
		members.remove(beanName);
	}

	public List<Member> members() {
		return List.copyOf(members.values());
	}

	@Override
	public void check() {
		check(core.actors().all());
	}

	/** Looks for declared types that nothing reacts to. */
	void check(Collection<Actor> actors) {
		String faults = actors.stream()
			.flatMap((actor) -> actor.declared()
				.stream()
				.filter((type) -> !core.mayReactTo(type))
				.map((type) -> "%s %s emits %s, and nothing reacts to it.".formatted(
						StringUtils.capitalize(actor.kind().name().toLowerCase(Locale.ROOT)), actor.name(),
						Failures.quoteType(type))))
			.collect(Collectors.joining(" "));
		if (!faults.isEmpty() && !core.actors().admitsAnyName()) {
			WiringException fault = new WiringException(faults, "Add a reaction, or correct the type.");
			if (strict) {
				throw fault;
			}
			logger.warn(fault.getMessage());
		}
	}

	/** One organelle. */
	public record Member(Actor actor, String branch, Class<?> type) {
	}

}
