package dev.organic.cell.internal;

import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.Chemical;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;

/**
 * Stores {@code cell/born} when the cell is wired, and emits {@code kill} while its beans
 * still live.
 */
public final class CellLifecycle implements SmartLifecycle {

	/**
	 * Starts before the web server takes requests and stops after the last has ended, but
	 * before the task executors do.
	 */
	public static final int PHASE = AsyncQueue.PHASE + 2;

	private final Plasma plasma;

	private volatile boolean running;

	public CellLifecycle(Plasma plasma) {
		this.plasma = plasma;
	}

	@Override
	public void start() {
		running = true;
		plasma.storeAndOverride(Chemical.of("cell/born"));
	}

	@Override
	public void stop() {
		running = false;
		PlasmaParts.of(plasma).announcer().notice(Chemical.of("kill"));
	}

	@Override
	public boolean isRunning() {
		return running;
	}

	/**
	 * The test framework pauses a cached context between classes, and that is no death.
	 */
	@Override
	public boolean isPauseable() {
		return false;
	}

	@Override
	public int getPhase() {
		return PHASE;
	}

}
