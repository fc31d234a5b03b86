package dev.organic.cell.internal;

import java.util.Set;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.SmartLifecycle;

import dev.organic.chemical.Chemical;
import dev.organic.delivery.internal.AsyncQueue;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.reaction.internal.ReactionPostProcessor;

/**
 * Stores {@code cell/born} when the cell is wired, and emits {@code kill} while its beans
 * still live.
 * <p>
 * A child context that shares its parent's plasma tells only its own reactions. They get
 * the parent's {@code cell/born} from the store.
 */
public final class CellLifecycle implements SmartLifecycle, DisposableBean {

	/**
	 * Starts before the web server takes requests and stops after the last has ended, but
	 * before the task executors do.
	 */
	public static final int PHASE = AsyncQueue.PHASE + 2;

	private final Plasma plasma;

	private final ConfigurableListableBeanFactory beans;

	private final boolean child;

	/** A child's organelles, but for those that have a namesake in another context. */
	private volatile Set<Participant> own = Set.of();

	private volatile boolean running;

	private volatile boolean stopped;

	public CellLifecycle(Plasma plasma, ConfigurableListableBeanFactory beans) {
		this.plasma = plasma;
		this.beans = beans;
		this.child = ParentCell.sharedBy(beans).isPresent();
	}

	@Override
	public void start() {
		running = true;
		if (!child) {
			plasma.storeAndOverride(Chemical.of("cell/born"));
		}
		else if (stopped) {
			tellOwn("cell/born");
		}
	}

	@Override
	public void stop() {
		running = false;
		stopped = true;
		if (child) {
			tellOwn("kill");
		}
		else {
			PlasmaParts.of(plasma).announcer().notice(Chemical.of("kill"));
		}
	}

	private void tellOwn(String type) {
		Set<Subscription> methods = beans.getBean(ReactionPostProcessor.class).subscriptions();
		own = beans.getBean(OrganelleRoster.class).alone();
		PlasmaParts.of(plasma)
			.registry()
			.noticeOnly(Chemical.of(type),
					(subscription, owner) -> methods.contains(subscription) || own.contains(owner));
	}

	/**
	 * The plasma outlives a child, so the functions that its organelles have subscribed
	 * are closed.
	 */
	@Override
	public void destroy() {
		own.forEach(Participant::leave);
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
