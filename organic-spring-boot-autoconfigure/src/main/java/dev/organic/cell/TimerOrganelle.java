package dev.organic.cell;

import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.task.ThreadPoolTaskSchedulerBuilder;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.Trigger;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.support.CronTrigger;
import org.springframework.scheduling.support.PeriodicTrigger;

import dev.organic.cell.internal.CellLifecycle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.Failures;

/**
 * Emits the chemical under its DNA key {@code emit}, after each interval {@code every} or
 * by the expression {@code cron}. It uses the application's {@link TaskScheduler} if
 * there is one, and else makes one from {@code spring.task.scheduling}. Two ticks never
 * overlap, and one that fails is logged.
 */
public final class TimerOrganelle implements SmartLifecycle {

	private static final Log logger = LogFactory.getLog(TimerOrganelle.class);

	private final ReentrantLock ticking = new ReentrantLock();

	private final Plasma plasma;

	private final BeanFactory beans;

	private final Chemical chemical;

	private final Trigger trigger;

	private volatile @Nullable ScheduledFuture<?> schedule;

	private @Nullable ThreadPoolTaskScheduler own;

	TimerOrganelle(Plasma plasma, Dna dna, BeanFactory beans) {
		DnaTree tree = (DnaTree) dna;
		tree.allowOnly("source", "enabled", "emit", "every", "cron", "zone");
		this.plasma = plasma;
		this.beans = beans;
		chemical = chemical(tree);
		trigger = trigger(tree);
		PlasmaParts.of(plasma).participant().declare(chemical.type());
	}

	private static Chemical chemical(DnaTree dna) {
		Object written = dna.get("emit");
		if (!(written instanceof String || written instanceof Map<?, ?>) || !Chemicals.isChemical(written)) {
			throw new WiringException(dna.describe("emit") + " holds no chemical.",
					"Write a type, or a map that has one.");
		}
		return Chemical.of(Chemicals.typeOf(written), Chemicals.fieldsOf(written));
	}

	private static Trigger trigger(DnaTree dna) {
		Duration every = dna.get("every", Duration.class);
		String cron = dna.get("cron", String.class);
		if (every != null && cron == null && every.toMillis() > 0) {
			PeriodicTrigger periodic = new PeriodicTrigger(every);
			periodic.setInitialDelay(every);
			return periodic;
		}
		if (cron == null || every != null) {
			throw new WiringException(dna.describe("every") + " must be a positive duration, or be left out for cron.",
					"Write either every: 30s or cron: \"0 0 3 * * *\".");
		}
		ZoneId zone = Objects.requireNonNullElseGet(dna.get("zone", ZoneId.class), ZoneId::systemDefault);
		try {
			return new CronTrigger(cron, zone);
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
			schedule = beans.getBeanProvider(TaskScheduler.class)
				.getIfUnique(this::ownScheduler)
				.schedule(this::tick, trigger);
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

	private void tick() {
		ticking.lock();
		try {
			if (isRunning()) {
				plasma.emit(chemical);
			}
		}
		catch (RuntimeException | Error ex) {
			logger.error("A timer's " + Failures.quoteType(chemical) + " failed. The timer goes on.", ex);
		}
		finally {
			ticking.unlock();
		}
	}

	/** Waits up to 30 seconds for a tick that is running. */
	@Override
	public void stop() {
		ScheduledFuture<?> current = schedule;
		schedule = null;
		if (current != null) {
			current.cancel(false);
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
		return schedule != null;
	}

	/** It ticks only between {@code cell/born} and {@code kill}. */
	@Override
	public int getPhase() {
		return CellLifecycle.PHASE + 1;
	}

}
