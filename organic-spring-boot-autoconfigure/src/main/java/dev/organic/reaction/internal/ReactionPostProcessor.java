package dev.organic.reaction.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.CannotLoadBeanClassException;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationEventPublisherAware;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.dna.internal.Placements;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.WiringGate;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.reaction.Reaction;
import dev.organic.reaction.internal.check.PatternChecks;

/**
 * Wires the {@link Reaction} methods of an application's beans.
 * <p>
 * While beans are made it only takes note of their classes, and holds the plasma. It
 * subscribes them all when the last singleton exists: only then are their order and their
 * final proxies known. It asks for no bean before that, so it causes no cycle and no
 * early initialization. It is not {@code Ordered}, which puts it after the processors
 * that make proxies.
 */
public final class ReactionPostProcessor implements DestructionAwareBeanPostProcessor, SmartInitializingSingleton,
		BeanFactoryAware, ApplicationEventPublisherAware {

	private static final Log logger = LogFactory.getLog(Reaction.class);

	private final Map<Class<?>, List<ReactionMethod>> methodsByClass = new ConcurrentHashMap<>();

	/** The classes of the beans that have reactions, seen before any proxy hides them. */
	private final Map<String, Class<?>> beanClasses = new ConcurrentHashMap<>();

	/** By bean, then by reaction id. */
	private final Map<String, Map<String, Subscription>> subscriptions = new ConcurrentHashMap<>();

	/** The bean of each reaction id. */
	private final Map<String, String> owners = new ConcurrentHashMap<>();

	private final Set<Class<?>> taken = ConcurrentHashMap.newKeySet();

	private final Set<String> strayPolicies = new ConcurrentSkipListSet<>();

	private final Queue<WiringGate> held = new ConcurrentLinkedQueue<>();

	private final SingletonSupplier<ChemicalJson> json = SingletonSupplier
		.of(() -> beans().getBean(ChemicalJson.class));

	private final ChemicalConverter converter = (chemical, type) -> json.obtain().convert(chemical, type);

	private @Nullable ConfigurableListableBeanFactory beans;

	private @Nullable ApplicationEventPublisher events;

	private volatile boolean wired;

	/** Beans that are being made as a group, and are wired when the last one exists. */
	private final Set<String> grouped = ConcurrentHashMap.newKeySet();

	@Override
	public void setBeanFactory(BeanFactory beanFactory) {
		beans = (ConfigurableListableBeanFactory) beanFactory;
	}

	@Override
	public void setApplicationEventPublisher(ApplicationEventPublisher publisher) {
		events = publisher;
	}

	private ConfigurableListableBeanFactory beans() {
		return Objects.requireNonNull(beans);
	}

	/** Makes a plasma keep its chemicals until the reactions are wired. */
	public void hold(Plasma plasma) {
		if (!wired) {
			PlasmaParts parts = PlasmaParts.of(plasma);
			parts.convertWith(converter);
			parts.gate().hold();
			held.add(parts.gate());
			beans().getBeanProvider(StoreJournal.class).ifAvailable(parts::keepIn);
		}
	}

	@Override
	public Object postProcessBeforeInitialization(Object bean, String beanName) {
		if (bean instanceof Plasma plasma) {
			hold(plasma);
		}
		Class<?> type = ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(bean));
		if (!methodsOf(type).isEmpty()) {
			if (beans().containsLocalBean(beanName)) {
				note(beanName, type);
			}
			else {
				logger.warn("The reactions of " + type.getName()
						+ " are not subscribed, because it is not a bean of the application context.");
			}
		}
		return bean;
	}

	/** Wires a lazy bean whose declared type did not show its reactions at start-up. */
	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		if (wired && beanClasses.containsKey(beanName) && !subscriptions.containsKey(beanName)
				&& !grouped.contains(beanName) && !(bean instanceof FactoryBean<?>)) {
			wire(Map.of(beanName, bean));
		}
		return bean;
	}

	@Override
	public void afterSingletonsInstantiated() {
		Stream.concat(Arrays.stream(beans().getBeanDefinitionNames()), Arrays.stream(beans().getSingletonNames()))
			.distinct()
			.forEach(this::inspect);
		Map<String, Object> found = new LinkedHashMap<>();
		// Making a lazy bean may bring further ones to light.
		while (!found.keySet().containsAll(beanClasses.keySet())) {
			new TreeSet<>(beanClasses.keySet()).forEach((name) -> found.computeIfAbsent(name, this::instance));
		}
		wired = true;
		wire(found);
		// A parent context has run its own.
		Collection<WiringStep> own = beans().getBeansOfType(WiringStep.class).values();
		List<WiringStep> steps = beans().getBeanProvider(WiringStep.class)
			.orderedStream()
			.filter(own::contains)
			.toList();
		steps.forEach(WiringStep::wire);
		beans().getBean(PatternChecks.class).start(PlasmaParts.of(beans().getBean(Plasma.class)));
		steps.forEach(WiringStep::check);
		strayPolicies.forEach(beans().getBean(DeliveryPolicies.class)::reportStray);
		for (WiringGate gate = held.poll(); gate != null; gate = held.poll()) {
			gate.release();
		}
		steps.forEach(WiringStep::opened);
	}

	/**
	 * Makes beans in order after start-up, and then wires them all.
	 * @param made runs between the two
	 */
	public void wireTogether(List<String> names, Runnable made) {
		grouped.addAll(names);
		try {
			names.forEach(beans()::getBean);
			made.run();
			wire(names.stream()
				.filter(beanClasses::containsKey)
				.collect(Collectors.toMap((name) -> name, this::instance)));
		}
		finally {
			names.forEach(grouped::remove);
		}
	}

	/** The names of the beans that have reactions. */
	public Set<String> wiredBeans() {
		return new TreeSet<>(subscriptions.keySet());
	}

	/** A live view of the classes whose instances the reactions ask for. */
	public Set<Class<?>> takenClasses() {
		return Collections.unmodifiableSet(taken);
	}

	/** The subscriptions of this context's reaction methods. */
	public Set<Subscription> subscriptions() {
		return subscriptions.values()
			.stream()
			.flatMap((ofBean) -> ofBean.values().stream())
			.collect(Collectors.toSet());
	}

	private Object instance(String name) {
		boolean onFactory = FactoryBean.class.isAssignableFrom(Objects.requireNonNull(beanClasses.get(name)));
		return beans().getBean(onFactory ? BeanFactory.FACTORY_BEAN_PREFIX + name : name);
	}

	/**
	 * Looks at a bean's declared type, which leaves a lazy bean lazy unless it has
	 * reactions.
	 */
	private void inspect(String name) {
		if (beanClasses.containsKey(name)
				|| (beans().containsBeanDefinition(name) && beans().getBeanDefinition(name).isAbstract())) {
			return;
		}
		try {
			Object singleton = beans().getSingleton(name);
			Class<?> type = (singleton != null && !(singleton instanceof FactoryBean<?>))
					? AopProxyUtils.ultimateTargetClass(singleton) : beans().getType(name, false);
			if (type != null && !beans().containsBeanDefinition(ScopedProxyUtils.getTargetBeanName(name))
					&& !methodsOf(ClassUtils.getUserClass(type)).isEmpty()) {
				note(name, ClassUtils.getUserClass(type));
			}
		}
		catch (CannotLoadBeanClassException ex) {
			logger.debug("Cannot look for reactions in the lazy bean " + name, ex);
		}
	}

	private void note(String name, Class<?> type) {
		if (ScopedProxyUtils.isScopedTarget(name)) {
			beanClasses.putIfAbsent(ScopedProxyUtils.getOriginalBeanName(name), type);
			return;
		}
		if (beans().containsBeanDefinition(name) && !beans().getMergedBeanDefinition(name).isSingleton()) {
			throw new WiringException(
					"Reaction %s#%s is on a bean of scope '%s', so there is no one instance to call.".formatted(name,
							methodsOf(type).get(0).name(), beans().getMergedBeanDefinition(name).getScope()),
					"Make the bean a singleton, give it a scoped proxy, or let each instance call plasma.on and close its subscription.");
		}
		beanClasses.put(name, type);
	}

	private List<ReactionMethod> methodsOf(Class<?> type) {
		try {
			return methodsByClass.computeIfAbsent(type, (first) -> ReactionMethod.of(type, strayPolicies::add));
		}
		catch (IllegalStateException | LinkageError ex) {
			// A method's signature names a class of an optional dependency that is
			// absent.
			logger.debug("Cannot look for reactions in " + type.getName(), ex);
			return List.of();
		}
	}

	private void wire(Map<String, Object> instances) {
		Placements placements = beans().getBean(Placements.class);
		ReactionFactory factory = new ReactionFactory(beans(),
				new ReactionPatterns(beans().getBean(Environment.class), placements), json.obtain(),
				beans().getBeanProvider(ContextParameter.class).orderedStream().toList(),
				new RequestParameters(beans().getBeanProvider(RequestResolvers.class)), Objects.requireNonNull(events));
		List<BeanReaction> reactions = new ArrayList<>();
		DeliveryPolicies declared = beans().getBean(DeliveryPolicies.class);
		Map<String, CallPolicy> policies = new HashMap<>();
		instances.forEach((name, bean) -> {
			Class<?> type = Objects.requireNonNull(beanClasses.get(name));
			List<BeanReaction> ofBean = factory.prepare(name, bean, type, methodsOf(type));
			reactions.addAll(ofBean);
			policies.putAll(declared.of(type, ofBean));
		});
		reactions.sort(BeanReaction::compare);
		for (BeanReaction reaction : reactions) {
			String owner = owners.putIfAbsent(reaction.id(), reaction.beanName());
			if (owner != null) {
				throw new WiringException("Reactions of the beans " + owner + " and " + reaction.beanName()
						+ " have the same id, " + reaction.id() + ".", "Give each its own.");
			}
		}
		beans().getBean(ParameterChecks.class).admit(reactions);
		reactions.forEach((reaction) -> reaction.signature().takenClasses().forEach(taken::add));
		beans().getBean(PatternChecks.class)
			.check(reactions.stream().map((reaction) -> reaction.asOwner(factory.patterns())).toList());
		PlasmaParts plasma = PlasmaParts.of(beans().getBean(Plasma.class));
		ReactionSubscriber subscriber = new ReactionSubscriber(plasma, beans(), policies);
		Map<String, Participant> participants = new HashMap<>();
		instances.keySet()
			.forEach((name) -> participants.put(name,
					plasma.monitor()
						.participants()
						.named(Participant.Kind.ORGANELLE, placements.nameOf(name))
						.arrive()));
		for (BeanReaction reaction : reactions) {
			subscriptions.computeIfAbsent(reaction.beanName(), (name) -> new ConcurrentHashMap<>())
				.put(reaction.id(),
						subscriber.subscribe(reaction, Objects.requireNonNull(participants.get(reaction.beanName()))));
		}
	}

	@Override
	public boolean requiresDestruction(Object bean) {
		// A factory's product may have reactions, and is destroyed under the factory's
		// name.
		return bean instanceof FactoryBean<?>
				|| !methodsOf(ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(bean))).isEmpty();
	}

	@Override
	public void postProcessBeforeDestruction(Object bean, String beanName) {
		beanClasses.remove(beanName);
		Map<String, Subscription> open = subscriptions.remove(beanName);
		// A bean whose wiring failed may hold ids that it never subscribed.
		if (open == null) {
			owners.values().removeIf(beanName::equals);
		}
		else {
			open.values().forEach(Subscription::close);
			open.keySet().forEach(owners::remove);
		}
	}

}
