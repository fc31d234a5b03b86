package dev.organic.reaction.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;

/**
 * Hands application events to the {@link SpringEventBridge}. Which of them are wanted is
 * known only when the reactions are wired, so it keeps those that come earlier. It needs
 * no other bean, since an event may come while the plasma is being made.
 */
public final class SpringEventListener implements ApplicationListener<ApplicationEvent> {

	private static final int MAX_EARLY = 1_000_000;

	private final ConfigurableApplicationContext context;

	private final boolean hasList;

	private final ByClass byClass;

	/** Guarded by the lock. */
	private final List<ApplicationEvent> early = new ArrayList<>();

	private volatile @Nullable SpringEventBridge bridge;

	/**
	 * Makes one.
	 * @param hasList whether {@code organic.spring-events.in} is set. What that lists
	 * goes to the plasma at once, which keeps it in order with the early emits.
	 */
	public SpringEventListener(ConfigurableApplicationContext context, boolean hasList, ByClass byClass) {
		this.context = context;
		this.hasList = hasList;
		this.byClass = byClass;
	}

	@Override
	public void onApplicationEvent(ApplicationEvent event) {
		if (bridge != null || !keep(event)) {
			Objects.requireNonNull(bridge).admit(event, true, true);
		}
		else if (hasList) {
			context.getBean(SpringEventBridge.class).admit(event, true, false);
		}
	}

	/** Returns false if the bridge has opened meanwhile. */
	private synchronized boolean keep(ApplicationEvent event) {
		if (bridge == null && (byClass == ByClass.ALL
				|| (byClass != ByClass.NONE && event.getClass() != PayloadApplicationEvent.class))) {
			if (early.size() == MAX_EARLY) {
				throw new IllegalStateException(MAX_EARLY
						+ " application events were published before the reactions were wired, which is the limit. "
						+ "Publish them from an ApplicationRunner, or set organic.spring-events.by-class=none.");
			}
			early.add(event);
		}
		return bridge == null;
	}

	/**
	 * Hands on what it has kept.
	 * @param last whether to go behind the {@code @EventListener} methods, which may emit
	 * an event themselves
	 */
	synchronized void open(SpringEventBridge opened, boolean last) {
		if (last) {
			context.removeApplicationListener(this);
			context.addApplicationListener(this);
		}
		early.forEach((event) -> opened.admit(event, false, true));
		early.clear();
		bridge = opened;
	}

	/** An echo is told by its thread, so this listener stays on the publisher's. */
	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

}
