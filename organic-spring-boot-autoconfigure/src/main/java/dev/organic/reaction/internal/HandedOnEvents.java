package dev.organic.reaction.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.EventListener;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.reaction.Reaction;
import dev.organic.reaction.internal.check.ClassNames;

/**
 * Keeps an {@code ApplicationEvent} from arriving twice where the application's own
 * listener emits it. Such a listener can only be in a bean that depends on the plasma.
 * <p>
 * It may wait for a commit or test a condition, so an event of the application's is left
 * to it. Spring's own events have many such listeners that emit something else, so for
 * those the emits are watched.
 */
final class HandedOnEvents implements AutoCloseable {

	private static final Log logger = LogFactory.getLog(Reaction.class);

	/** A bean's name, by the class of event that it listens for. */
	private final Map<Class<?>, String> listeners = new ConcurrentHashMap<>();

	private final Set<Object> emitted = Collections
		.newSetFromMap(new ConcurrentReferenceHashMap<>(16, ConcurrentReferenceHashMap.ReferenceType.WEAK));

	private final Set<Class<?>> warned = ConcurrentHashMap.newKeySet();

	private volatile @Nullable Subscription watch;

	/**
	 * Looks for such listeners.
	 * @param crossing tells the events that the bridge emits
	 * @return whether there are any
	 */
	boolean find(ConfigurableListableBeanFactory beans, PlasmaParts plasma, Predicate<Object> crossing) {
		Set<String> dependents = new HashSet<>();
		// An organelle gets its plasma from the second.
		Stream.concat(
				Arrays.stream(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, Plasma.class, true, false)),
				Stream.of("organicDnaArguments"))
			.forEach((name) -> addDependents(name, beans, dependents));
		for (String name : dependents) {
			Object bean = beans.getSingleton(name);
			if (bean != null && !(bean instanceof SpringEventListener)) {
				eventsOf(AopProxyUtils.ultimateTargetClass(bean)).filter(HandedOnEvents::mayBeApplicationEvent)
					.forEach((type) -> listeners.putIfAbsent(type, name));
			}
		}
		if (!listeners.isEmpty()) {
			watch = plasma.registry()
				.subscribe(plasma.monitor().participants().application().pipes().onlooker(),
						Selector.of(ChemicalPattern.of(ApplicationEvent.class)), (self) -> (event) -> {
							if (isSprings(event) && !crossing.test(event)) {
								emitted.add(event);
							}
							return ReactionCall.SKIPPED;
						});
		}
		return !listeners.isEmpty();
	}

	private static void addDependents(String name, ConfigurableListableBeanFactory beans, Set<String> found) {
		Deque<String> open = new ArrayDeque<>(List.of(name));
		while (!open.isEmpty()) {
			Arrays.stream(beans.getDependentBeans(open.pop())).filter(found::add).forEach(open::add);
		}
	}

	private static Stream<Class<?>> eventsOf(Class<?> type) {
		if (type.getName().startsWith("org.springframework.")) {
			return Stream.empty();
		}
		Stream.Builder<Class<?>> events = Stream.builder();
		if (ApplicationListener.class.isAssignableFrom(type)) {
			events.add(ResolvableType.forClass(type)
				.as(ApplicationListener.class)
				.getGeneric()
				.resolve(ApplicationEvent.class));
		}
		try {
			ReflectionUtils.doWithMethods(type, (method) -> {
				EventListener listener = AnnotatedElementUtils.findMergedAnnotation(method, EventListener.class);
				if (listener != null) {
					Arrays.stream((listener.classes().length > 0) ? listener.classes() : method.getParameterTypes())
						.forEach(events::add);
				}
			}, ReflectionUtils.USER_DECLARED_METHODS);
		}
		catch (IllegalStateException | LinkageError ex) {
			logger.debug("Cannot look for listeners in " + type.getName(), ex);
		}
		return events.build();
	}

	private static boolean mayBeApplicationEvent(Class<?> type) {
		return type.isInterface() || type.isAssignableFrom(ApplicationEvent.class)
				|| ApplicationEvent.class.isAssignableFrom(type);
	}

	private static boolean isSprings(Object event) {
		return event.getClass().getName().startsWith("org.springframework.");
	}

	/** Whether one of Spring's own events has just been emitted. It says so once. */
	boolean wasEmitted(Object event) {
		return isSprings(event) && emitted.remove(event);
	}

	/**
	 * Whether an event of the application's is left to a listener. It warns once for each
	 * class.
	 */
	boolean isLeftToAListener(Object event) {
		String bean = (listeners.isEmpty() || isSprings(event)) ? null
				: ClassNames.supertypesOf(event.getClass())
					.stream()
					.map(listeners::get)
					.filter(Objects::nonNull)
					.findFirst()
					.orElse(null);
		if (bean != null && warned.add(event.getClass())) {
			logger.warn(
					("The event %s was published and is not passed to the reactions that take it, since the bean '%s' listens for it and might emit it a second time. "
							+ "If it does not, set organic.spring-events.by-class=all. If it does, set that to none.")
						.formatted(event.getClass().getName(), bean));
		}
		return bean != null;
	}

	@Override
	public void close() {
		Subscription open = watch;
		if (open != null) {
			open.close();
		}
	}

}
