package dev.organic.reaction.internal;

import java.util.Set;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.PayloadApplicationEvent;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.dispatch.SubscribedTypes;
import dev.organic.reaction.internal.check.ClassNames;

/**
 * Tells whether something in the plasma asks for an event by its class or its type.
 *
 * @param taken the classes of the reactions' parameters
 */
record WantedEvents(ByClass mode, Set<Class<?>> taken, SubscribedTypes subscribed) {

	boolean contains(Object event) {
		// A parameter such as Object means the payload, and not its wrapper too.
		boolean all = mode == ByClass.ALL && !(event instanceof PayloadApplicationEvent<?>);
		if (!all && (mode == ByClass.NONE || !(event instanceof ApplicationEvent))) {
			return false;
		}
		for (Class<?> type : ClassNames.supertypesOf(event.getClass())) {
			// HandedOnEvents subscribes to ApplicationEvent too, and asks for none.
			if ((all || ApplicationEvent.class.isAssignableFrom(type))
					&& (taken.contains(type) || (type != ApplicationEvent.class && subscribed.namesClass(type)))) {
				return true;
			}
		}
		return subscribed.namesType(Chemicals.typeOf(event), !all);
	}
}
