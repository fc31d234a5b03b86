package dev.organic.reaction.internal;

import java.lang.ref.WeakReference;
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

	private final @Nullable SpringEventListener parent;

	/** What a child has had on this thread, and Spring is about to show here too. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable List<WeakReference<Object>>> fromChildren = new ThreadLocal<>();

	/** Guarded by the lock. */
	private final List<ApplicationEvent> early = new ArrayList<>();

	private volatile @Nullable SpringEventBridge bridge;

	/**
	 * Makes one.
	 * @param hasList whether {@code organic.spring-events.in} is set. What that lists
	 * goes to the plasma at once, which keeps it in order with the early emits.
	 * @param parent that of the parent context, if the two share their plasma
	 */
	public SpringEventListener(ConfigurableApplicationContext context, boolean hasList, ByClass byClass,
			@Nullable SpringEventListener parent) {
		this.parent = parent;
		this.context = context;
		// A child keeps all, since its parent's settings count too.
		this.hasList = hasList && parent == null;
		this.byClass = (parent != null) ? ByClass.ALL : byClass;
	}

	@Override
	public void onApplicationEvent(ApplicationEvent event) {
		Object published = (event.getClass() == PayloadApplicationEvent.class)
				? ((PayloadApplicationEvent<?>) event).getPayload() : event;
		if (!cameFromAChild(published)) {
			handOn(event);
		}
		// What the plasma has sent out is told by the bridge, and may stay in this
		// context.
		if (parent != null && (bridge == null || !bridge.isCrossing(published))) {
			parent.expect(published);
		}
	}

	private void expect(Object published) {
		List<WeakReference<Object>> expected = Objects.requireNonNullElseGet(fromChildren.get(), ArrayList::new);
		// One stays behind if a later listener of the child throws.
		expected.removeIf((each) -> each.get() == null);
		expected.add(new WeakReference<>(published));
		fromChildren.set(expected);
	}

	private boolean cameFromAChild(Object published) {
		List<WeakReference<Object>> expected = fromChildren.get();
		return expected != null && expected.removeIf((each) -> each.get() == published);
	}

	private void handOn(ApplicationEvent event) {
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
		bridge = opened;
		early.forEach((event) -> opened.admit(event, !hasList, true));
		early.clear();
	}

	/** An echo is told by its thread, so this listener stays on the publisher's. */
	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

}
