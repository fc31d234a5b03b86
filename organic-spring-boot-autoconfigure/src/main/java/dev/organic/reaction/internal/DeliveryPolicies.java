package dev.organic.reaction.internal;

import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.env.Environment;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.delivery.internal.Backoff;
import dev.organic.delivery.internal.CallPolicy;
import dev.organic.delivery.internal.CallRate;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;
import dev.organic.reaction.internal.check.DeclaredBeans;

/**
 * Works out each reaction's policy. A value that cannot be read stops start-up. One that
 * would have no effect is a warning, and stops only a strict cell.
 */
public final class DeliveryPolicies implements WiringStep {

	private static final Log logger = LogFactory.getLog(Reaction.class);

	/** The first reaction of each lane. */
	private final Map<String, LaneUser> lanes = new HashMap<>();

	private final Set<String> reactions = new TreeSet<>();

	private final Environment environment;

	private final PolicyProperties properties;

	private final Backoff defaults;

	private final boolean strict;

	private final boolean slice;

	private final DeclaredBeans declared;

	/**
	 * Makes one.
	 * @param slice whether a test has left most of the application's reactions out
	 */
	public DeliveryPolicies(Environment environment, Backoff defaults, boolean strict, boolean slice,
			DeclaredBeans declared) {
		this.declared = declared;
		this.slice = slice;
		this.environment = environment;
		this.properties = new PolicyProperties(environment);
		this.defaults = defaults;
		this.strict = strict;
	}

	/** Returns the policies of one bean's reactions, by their ids. */
	synchronized Map<String, CallPolicy> of(Class<?> beanClass, List<BeanReaction> ofBean) {
		DeliveryPolicy shared = AnnotatedElementUtils.findMergedAnnotation(beanClass, DeliveryPolicy.class);
		Map<PolicyAttribute, Object> ofClass = read(shared, beanClass.getName());
		for (PolicyAttribute attribute : ofClass.keySet()) {
			if (ofBean.stream().allMatch((each) -> attribute.misfit(each.attributes()) != null)) {
				reportMisfit(attribute, describe(attribute, beanClass.getName()), ofBean.get(0));
			}
		}
		Map<String, CallPolicy> policies = new HashMap<>();
		for (BeanReaction reaction : ofBean) {
			Map<PolicyAttribute, Object> values = new EnumMap<>(PolicyAttribute.class);
			values.putAll(ofClass);
			override(values, reaction);
			values.keySet().removeIf((attribute) -> attribute.misfit(reaction.attributes()) != null);
			if (PolicyAttribute.ATTEMPTS.misfit(reaction.attributes()) == null) {
				policies.put(reaction.id(), checked(reaction, policyOf(reaction, values)));
			}
		}
		return policies;
	}

	private void override(Map<PolicyAttribute, Object> values, BeanReaction reaction) {
		Map<PolicyAttribute, String> sources = new EnumMap<>(PolicyAttribute.class);
		read(reaction.method().policy(), reaction.id()).forEach((attribute, value) -> {
			values.put(attribute, value);
			sources.put(attribute, describe(attribute, reaction.id()));
		});
		for (PolicyProperties.Property property : properties.of(reaction.id())) {
			PolicyAttribute attribute = Objects.requireNonNull(property.attribute());
			String text = properties.textOf(property);
			// An empty property brings the default back.
			if (text.isEmpty()) {
				values.remove(attribute);
				sources.remove(attribute);
			}
			else {
				values.put(attribute, attribute.read(text, "The property " + property.name()));
				sources.put(attribute, "The property " + property.name());
			}
		}
		sources.forEach((attribute, source) -> {
			if (attribute.misfit(reaction.attributes()) != null) {
				reportMisfit(attribute, source, reaction);
			}
			else if (reaction.attributes().delivery() == Delivery.ASYNC && !values.containsKey(PolicyAttribute.ATTEMPTS)
					&& Set.of(PolicyAttribute.BACKOFF, PolicyAttribute.MAX_BACKOFF, PolicyAttribute.NO_RETRY_FOR)
						.contains(attribute)) {
				report(source + " has no effect, since the ASYNC reaction " + reaction.id() + " is tried only once.",
						"Set attempts too, or remove it.");
			}
		});
	}

	private Map<PolicyAttribute, Object> read(@Nullable DeliveryPolicy annotation, String owner) {
		if (annotation == null) {
			return Map.of();
		}
		Map<PolicyAttribute, Object> values = new EnumMap<>(PolicyAttribute.class);
		for (PolicyAttribute attribute : PolicyAttribute.values()) {
			Object given = AnnotationUtils.getValue(annotation, attribute.label());
			if (given instanceof Class<?>[] types) {
				if (types.length > 0) {
					values.put(attribute, List.of(types));
				}
				continue;
			}
			String text = DeliveryAttributes.resolve(String.valueOf(given), environment, owner);
			if (!text.isEmpty() && !Objects.equals(given, -1)) {
				values.put(attribute, attribute.read(text, describe(attribute, owner)));
			}
		}
		return values;
	}

	private static String describe(PolicyAttribute attribute, String owner) {
		return "'" + attribute.label() + "' in the @DeliveryPolicy of " + owner;
	}

	@SuppressWarnings("unchecked")
	private CallPolicy policyOf(BeanReaction reaction, Map<PolicyAttribute, Object> values) {
		Duration given = (Duration) values.get(PolicyAttribute.BACKOFF);
		Duration longest = (Duration) values.get(PolicyAttribute.MAX_BACKOFF);
		if (given != null && longest != null && given.compareTo(longest) > 0) {
			report("Reaction " + reaction.id() + " has a backoff above its maxBackoff, so each pause is the latter.",
					"Raise maxBackoff, or lower backoff.");
		}
		// The application's limit does not cut short what a reaction has asked for.
		Backoff backoff = new Backoff(
				(Integer) values.getOrDefault(PolicyAttribute.ATTEMPTS,
						(reaction.attributes().delivery() == Delivery.ASYNC) ? 1 : defaults.attempts()),
				Objects.requireNonNullElse(given, defaults.first()), Objects.requireNonNullElse(longest,
						(given != null && given.compareTo(defaults.longest()) > 0) ? given : defaults.longest()));
		return new CallPolicy(backoff, (List<Class<?>>) values.getOrDefault(PolicyAttribute.NO_RETRY_FOR, List.of()),
				(Duration) values.get(PolicyAttribute.TIMEOUT), (Integer) values.get(PolicyAttribute.CONCURRENCY),
				(CallRate) values.get(PolicyAttribute.RATE),
				(String) values.getOrDefault(PolicyAttribute.LANE, reaction.id()),
				(Integer) values.getOrDefault(PolicyAttribute.BATCH, 1));
	}

	private CallPolicy checked(BeanReaction reaction, CallPolicy policy) {
		reactions.add(reaction.id());
		LaneUser user = new LaneUser(reaction.id(), reaction.attributes().delivery());
		LaneUser first = lanes.computeIfAbsent(policy.lane(), (lane) -> user);
		if (first.delivery() != user.delivery()) {
			report("The lane '%s' has the %s reaction %s and the %s reaction %s, which cannot wait for each other."
				.formatted(policy.lane(), first.delivery(), first.reaction(), user.delivery(), user.reaction()),
					"Give them one delivery, or different lanes.");
		}
		return policy;
	}

	private void reportMisfit(PolicyAttribute attribute, String source, BeanReaction reaction) {
		report(source + " has no effect, since " + reaction.id() + " " + attribute.misfit(reaction.attributes()) + ".",
				"Remove it, or change the @Reaction.");
	}

	/**
	 * Takes note of a bean that may be built later, so that its properties do not count
	 * as mistakes.
	 * @param beanClass is asked only if there are properties left to explain
	 */
	public void expect(String beanName, Supplier<Class<?>> beanClass) {
		try {
			if (!properties.unused().isEmpty()) {
				ReactionMethod.of(beanClass.get(), (stray) -> {
				}).forEach((method) -> properties.of(method.idOn(beanName, environment)));
			}
		}
		catch (WiringException | IllegalStateException | LinkageError ex) {
			logger.debug("Cannot look for the reactions of " + beanName + ". Building it will say why.", ex);
		}
	}

	/** Tells of a policy that stands where there is no reaction. */
	void reportStray(String where) {
		report("The @DeliveryPolicy of " + where + " has no effect, since there is no @Reaction.",
				"Add one, or remove the policy.");
	}

	@Override
	public void wire() {
	}

	@Override
	public synchronized void check() {
		if (!slice && !properties.unused().isEmpty()) {
			declared.absent()
				.forEach((bean) -> declared.classOf(bean).forEach((type) -> expect(bean.name(), () -> type)));
		}
		for (PolicyProperties.Property property : properties.unused()) {
			if (property.attribute() == null) {
				report("The property " + property.name() + " names no attribute of a delivery policy.",
						"Write it as organic.reactions.[bean#method].attempts, with one of "
								+ Arrays.stream(PolicyAttribute.values()).map(PolicyAttribute::label).toList() + ".");
			}
			else if (!slice) {
				report("The property " + property.name() + " names no reaction.",
						"Put a reaction's id in the brackets. The ASYNC and DURABLE ones are "
								+ Outline.shorten(reactions.toString(), 1000) + ".");
			}
		}
	}

	private void report(String description, String action) {
		new WiringException(description, action).report(strict, logger);
	}

	private record LaneUser(String reaction, Delivery delivery) {
	}

}
