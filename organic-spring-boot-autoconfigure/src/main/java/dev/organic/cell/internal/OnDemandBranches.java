package dev.organic.cell.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;

import dev.organic.cell.Cell;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.CurrentCall;
import dev.organic.plasma.internal.dispatch.ReactionRegistry;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.internal.DeliveryPolicies;
import dev.organic.reaction.internal.ReactionPostProcessor;
import dev.organic.reaction.internal.WiringStep;

/**
 * The nucleus at run time: builds branches of DNA, and disposes of them. Each has a lock
 * of its own.
 */
public final class OnDemandBranches implements Cell, WiringStep {

	private static final Duration DRAIN = Duration.ofSeconds(30);

	private static final Log logger = LogFactory.getLog(Cell.class);

	private final Map<String, ReentrantLock> locks = new ConcurrentHashMap<>();

	/** By the branch's path, as DNA spells it. */
	private final Map<String, List<Placement>> built = new ConcurrentHashMap<>();

	private final DefaultListableBeanFactory beans;

	private final Placements placements;

	private final OrganelleRoster roster;

	private final ReactionRegistry registry;

	private final Supplier<Plasma> heldApart;

	private final CurrentCall call;

	private final Participants participants;

	private volatile boolean wired;

	public OnDemandBranches(ConfigurableListableBeanFactory beans, Placements placements, OrganelleRoster roster,
			Plasma plasma) {
		this.beans = (DefaultListableBeanFactory) beans;
		this.placements = placements;
		this.roster = roster;
		PlasmaParts parts = PlasmaParts.of(plasma);
		registry = parts.registry();
		heldApart = parts::heldApart;
		call = parts.calls();
		participants = parts.monitor().participants();
	}

	@Override
	public void wire() {
		wired = true;
		DeliveryPolicies policies = beans.getBean(DeliveryPolicies.class);
		placements.onDemand()
			.forEach((entry) -> policies.expect(entry.key(),
					() -> SourceDefinitions.load(entry, beans.getBeanClassLoader())));
		// An application with nothing to build leaves the type to its own chemicals.
		if (!placements.onDemand().isEmpty()) {
			ChemicalPattern pattern = ChemicalPattern.of("{type: build, branch: {$exists: true}}");
			ReactionInfo info = participants.application()
				.reaction("nucleus#build")
				.describe(ReactionInfo.Description.inline(List.of(pattern)));
			registry.subscribe(info, Selector.of(pattern), (self) -> (chemical) -> {
				build(String.valueOf(Chemical.from(chemical).get("branch", String.class)));
				return null;
			});
		}
	}

	@Override
	public boolean build(String branch) {
		String path = pathOf(branch);
		if (!wired) {
			throw new IllegalStateException("The branch " + path
					+ " cannot be built before the reactions are wired. Emit {type: build, branch: " + path
					+ "}, which waits for that.");
		}
		ReentrantLock lock = locks.computeIfAbsent(path, (key) -> new ReentrantLock());
		lock.lock();
		try {
			if (Placements.BRANCHES.contains(path) || built.containsKey(path)) {
				return false;
			}
			grow(path, Placement.in(placements.root(), path).stream().filter(Placement::isEnabled).toList());
			return true;
		}
		finally {
			lock.unlock();
		}
	}

	private String pathOf(String branch) {
		String path = placements.root().spell(branch);
		if (path == null) {
			String asked = Notation.oneLine(Outline.shorten(branch, 200));
			throw new WiringException("DNA has no branch '" + asked + "'.",
					RelaxedNames.suggestion(asked, placements.root().node().children().keySet())
							+ "Name a branch under organic.dna.");
		}
		return path;
	}

	private void grow(String path, List<Placement> entries) {
		entries.forEach(this::checkFree);
		List<Placement> registered = new ArrayList<>();
		built.put(path, registered);
		// What the organelles emit as they are made waits until the whole branch is
		// wired.
		Plasma held = heldApart.get();
		try {
			for (Placement entry : entries) {
				placements.add(entry);
				registered.add(entry);
				SourceDefinitions.register(entry, beans);
			}

			List<String> names = entries.stream().map(Placement::key).toList();
			beans.getBean(DnaArguments.class)
				.using(held, () -> beans.getBean(ReactionPostProcessor.class)
					.wireTogether(names, () -> names.forEach(roster::add)));
			roster.check(entries.stream().map(this::participantOf).toList());
			// Before the cell is born, the application starts them with all its other
			// beans.
			if (beans.getBean(CellLifecycle.class).isRunning()) {
				names.forEach((name) -> start(beans.getBean(name)));
			}
			PlasmaParts.of(held).gate().release();
		}
		catch (RuntimeException | Error ex) {
			remove(path);
			throw ex;
		}
		logger.info("Built the branch " + path + ".");
	}

	private void checkFree(Placement entry) {
		if (entry.source() == null) {
			throw new WiringException(entry + " has no source, which an organelle that is built on demand needs.",
					"Add source: with the name of a class.");
		}
		if (beans.containsLocalBean(entry.key()) || participants.organelleNames().stream().anyMatch(entry::resembles)) {
			throw new WiringException(entry + " has the name of a bean or an organelle that already exists.",
					"Rename the entry, or dispose of the other's branch first.");
		}
	}

	private static void start(Object bean) {
		if (bean instanceof SmartInitializingSingleton singleton) {
			singleton.afterSingletonsInstantiated();
		}
		if (bean instanceof SmartLifecycle lifecycle && lifecycle.isAutoStartup() && !lifecycle.isRunning()) {
			lifecycle.start();
		}
	}

	@Override
	public boolean dispose(String branch) {
		String path = pathOf(branch);
		if (Placements.BRANCHES.contains(path)) {
			throw new WiringException("The branch " + path + " lives as long as the application.",
					"Put the organelles that come and go in a branch of their own.");
		}
		ReentrantLock lock = locks.computeIfAbsent(path, (key) -> new ReentrantLock());
		lock.lock();
		try {
			boolean found = built.containsKey(path);
			if (found) {
				remove(path);
				logger.info("Disposed of the branch " + path + ".");
			}
			return found;
		}
		finally {
			lock.unlock();
		}
	}

	private void remove(String path) {
		List<Placement> entries = new ArrayList<>(Objects.requireNonNullElse(built.remove(path), List.of()));
		Collections.reverse(entries);
		entries.forEach(this::stop);
		entries.forEach((entry) -> participantOf(entry).leave());
		long deadline = System.nanoTime() + DRAIN.toNanos();
		entries.forEach((entry) -> drain(participantOf(entry), deadline));
		for (Placement entry : entries) {
			if (beans.containsBeanDefinition(entry.key())) {
				beans.removeBeanDefinition(entry.key());
			}
			roster.remove(entry.key());
			placements.remove(entry);
		}
	}

	private void stop(Placement entry) {
		try {
			if (beans.getSingleton(entry.key()) instanceof Lifecycle lifecycle && lifecycle.isRunning()) {
				lifecycle.stop();
			}
		}
		catch (RuntimeException ex) {
			logger.warn("Organelle " + entry.key() + " failed to stop.", ex);
		}
	}

	/** An organelle that disposes of itself cannot wait for its own reaction. */
	private void drain(Participant participant, long deadline) {
		while (call.running() != participant
				&& participant.reactions().stream().anyMatch((reaction) -> reaction.unfinished().get() > 0)) {
			if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
				logger.warn("Organelle " + participant.name()
						+ " is destroyed while asynchronous reactions of it are unfinished.");
				return;
			}
			LockSupport.parkNanos(2_000_000);
		}
	}

	private Participant participantOf(Placement entry) {
		return participants.named(Participant.Kind.ORGANELLE, entry.key());
	}

}
