package dev.organic.cell;

import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.task.ThreadPoolTaskSchedulerBuilder;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

import dev.organic.cell.internal.CellLifecycle;
import dev.organic.cell.internal.CellSlice;
import dev.organic.cell.internal.LocalTicks;
import dev.organic.cell.internal.SharedTicks;
import dev.organic.cell.internal.TickSchedule;
import dev.organic.cell.internal.Ticks;
import dev.organic.cell.internal.TimerRun;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Emits the chemical under its DNA key {@code emit}, after each interval {@code every} or
 * by the expression {@code cron}. It uses the application's {@link TaskScheduler} if
 * there is one, and else makes one from {@code spring.task.scheduling}. Two ticks never
 * overlap, and one that fails is logged.
 * <p>
 * With {@code scope: cell}, only one of the application's instances emits each tick, in a
 * transaction of its database.
 */
public final class TimerOrganelle implements SmartLifecycle {

	private final ReentrantLock ticking = new ReentrantLock();

	private final Plasma plasma;

	private final BeanFactory beans;

	private final Chemical chemical;

	private final CellTime time;

	private final Ticks ticks;

	private volatile @Nullable TimerRun run;

	private @Nullable ThreadPoolTaskScheduler own;

	TimerOrganelle(Plasma plasma, Dna dna, BeanFactory beans) {
		DnaTree tree = (DnaTree) dna;
		tree.allowOnly("source", "enabled", "emit", "every", "cron", "zone", "scope");
		this.plasma = plasma;
		this.beans = beans;
		chemical = chemical(tree);
		time = beans.getBean(CellTime.class);
		ticks = ticks(tree, schedule(tree), beans);
		Participant self = PlasmaParts.of(plasma).participant();
		self.declare(chemical.type());
		self.declareWithoutClass(Set.of(chemical.type()));
	}

	private static Chemical chemical(DnaTree dna) {
		Object written = dna.get("emit");
		if (!(written instanceof String || written instanceof Map<?, ?>) || !Chemicals.isChemical(written)) {
			throw new WiringException(dna.describe("emit") + " holds no chemical.",
					"Write a type, or a map that has one.");
		}
		return Chemical.of(Chemicals.typeOf(written), Chemicals.fieldsOf(written));
	}

	/** A slice is one instance, and has no database. */
	private static Ticks ticks(DnaTree dna, TickSchedule schedule, BeanFactory beans) {
		String scope = Objects.requireNonNullElse(dna.get("scope", String.class), "instance").strip();
		if (!scope.equalsIgnoreCase("instance") && !scope.equalsIgnoreCase("cell")) {
			throw new WiringException(dna.describe("scope") + " is no scope.",
					"Write cell for one tick among all instances, or instance for one in each.");
		}
		if (scope.equalsIgnoreCase("instance") || beans.containsBean(CellSlice.BEAN_NAME)) {
			return new LocalTicks(schedule);
		}
		return beans.getBeanProvider(SharedTicks.class).getIfAvailable(() -> {
			throw new WiringException(
					dna.describe("scope")
							+ " is cell, and the application has no DataSource, or several and none is primary.",
					"Add spring-boot-starter-jdbc and a PostgreSQL, MySQL, MariaDB or H2 database, or remove the scope.");
		}).of(dna.path(), schedule);
	}

	private static TickSchedule schedule(DnaTree dna) {
		Duration every = dna.get("every", Duration.class);
		String cron = dna.get("cron", String.class);
		if (every != null && cron == null && every.toMillis() > 0) {
			return new TickSchedule.Every(every);
		}
		if (cron == null || every != null) {
			throw new WiringException(dna.describe("every") + " must be a positive duration, or be left out for cron.",
					"Write either every: 30s or cron: \"0 0 3 * * *\".");
		}
		ZoneId zone = Objects.requireNonNullElseGet(dna.get("zone", ZoneId.class), ZoneId::systemDefault);
		try {
			return TickSchedule.Cron.parse(cron, zone);
		}
		catch (IllegalArgumentException ex) {
			throw new WiringException(dna.describe("cron") + " is wrong: " + ex.getMessage() + ".",
					"Write six fields, from the second to the day of the week.", ex);
		}
	}

	@Override
	public void start() {
		ticking.lock();
		try {
			TaskScheduler scheduler = beans.getBeanProvider(TaskScheduler.class).getIfUnique(this::ownScheduler);

			TimerRun started = new TimerRun(plasma, chemical, ticks, time, scheduler, ticking);
			run = started;
			started.begin();
		}
		finally {
			ticking.unlock();
		}
	}

	/**
	 * Boot makes its scheduler only under {@code @EnableScheduling}, but always offers
	 * the builder.
	 */
	private TaskScheduler ownScheduler() {
		ThreadPoolTaskScheduler scheduler = beans.getBeanProvider(ThreadPoolTaskSchedulerBuilder.class)
			.getIfUnique(ThreadPoolTaskSchedulerBuilder::new)
			.build();
		scheduler.initialize();
		own = scheduler;
		return scheduler;
	}

	/** Waits up to 30 seconds for a tick that is running. */
	@Override
	public void stop() {
		TimerRun current = run;
		run = null;
		if (current != null) {
			current.end();
		}
		try {
			if (ticking.tryLock(30, TimeUnit.SECONDS)) {
				ticking.unlock();
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		if (own != null) {
			own.initiateShutdown();
		}
	}

	@Override
	public boolean isRunning() {
		return run != null;
	}

	/** It ticks only between {@code cell/born} and {@code kill}. */
	@Override
	public int getPhase() {
		return CellLifecycle.PHASE + 1;
	}

}
