package dev.organic.reaction.internal;

import java.util.Collections;
import java.util.Set;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationEvent;
import org.springframework.util.ConcurrentReferenceHashMap;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.reaction.internal.check.ClassNames;

/** Tells whether something in the plasma asks for an event by its class or its type. */
final class WantedEvents implements AutoCloseable {

	/**
	 * What the application has emitted by itself, as a listener does that hands events
	 * on.
	 */
	private final Set<Object> emitted = Collections
		.newSetFromMap(new ConcurrentReferenceHashMap<>(16, ConcurrentReferenceHashMap.ReferenceType.WEAK));

	private final ByClass mode;

	private final Set<Class<?>> taken;

	private final PlasmaParts plasma;

	private volatile @Nullable Subscription watch;

	WantedEvents(ByClass mode, Set<Class<?>> taken, PlasmaParts plasma) {
		this.mode = mode;
		this.taken = taken;
		this.plasma = plasma;
	}

	boolean contains(Object event) {
		boolean all = mode == ByClass.ALL;
		if (!all && (mode == ByClass.NONE || !(event instanceof ApplicationEvent))) {
			return false;
		}
		for (Class<?> type : ClassNames.supertypesOf(event.getClass())) {
			// The watch is a subscription to ApplicationEvent too.
			if ((all || ApplicationEvent.class.isAssignableFrom(type))
					&& (taken.contains(type) || (type != ApplicationEvent.class && plasma.types().namesClass(type)))) {
				return true;
			}
		}
		return plasma.types().namesType(Chemicals.typeOf(event), !all);
	}

	/**
	 * Begins to note the {@code ApplicationEvent}s that are emitted, if a reaction takes
	 * any.
	 * @param crossing tells those that the bridge emits
	 */
	void watchEmits(Predicate<Object> crossing) {
		if (mode != ByClass.NONE && taken.stream().anyMatch(ApplicationEvent.class::isAssignableFrom)) {
			watch = plasma.registry()
				.subscribe(plasma.monitor().participants().application().pipes().onlooker(),
						Selector.of(ChemicalPattern.of(ApplicationEvent.class)), (self) -> (event) -> {
							if (!crossing.test(event)) {
								emitted.add(event);
							}
							return ReactionCall.SKIPPED;
						});
		}
	}

	boolean isWatching() {
		return watch != null;
	}

	/** Whether the reactions have just had this very event. It says so once. */
	boolean wasEmitted(Object event) {
		return event instanceof ApplicationEvent && emitted.remove(event);
	}

	@Override
	public void close() {
		Subscription open = watch;
		if (open != null) {
			open.close();
		}
	}

}
