package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Feedback;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.internal.check.PatternUse;

/** The parameters of a reaction method, set against its patterns. */
final class ReactionSignature {

	private final List<ChemicalParameter> chemicals = new ArrayList<>(1);

	private final List<Selector> selectors;

	private final List<ChemicalPattern> patterns;

	private final int size;

	/** By position. */
	private final Map<Integer, ContextParameter> context = new HashMap<>(0);

	private int feedback = -1;

	/** Whether a join's parts arrive as one {@code List<Chemical>}. */
	private boolean listed;

	/** The positions of the parameters that only an HTTP request can fill. */
	private final List<Integer> requested;

	/** The positions of all others that take no context and no feedback. */
	private final List<Integer> positions = new ArrayList<>(1);

	private final Method method;

	private final String id;

	ReactionSignature(Method method, ResolvableType beanType, List<ChemicalPattern> patterns, ChemicalJson json,
			List<ContextParameter> contexts, RequestParameters requests, String id) {
		this.method = method;
		this.patterns = patterns;
		this.id = id;
		size = KotlinMethods.parameterCount(method);
		Type[] declared = method.getGenericParameterTypes();
		ResolvableType[] types = new ResolvableType[size];
		for (int i = 0; i < size; i++) {
			types[i] = (declared[i] instanceof Class<?> plain) ? ResolvableType.forClass(plain)
					: ResolvableType.forType(declared[i], beanType.as(method.getDeclaringClass()));
			ContextParameter about = contextOf(types[i].toClass(), contexts);
			if (about != null) {
				context.put(i, about);
			}
			else if (types[i].toClass() == Feedback.class) {
				if (feedback >= 0 || KotlinMethods.resultOf(method) != void.class) {
					throw new WiringException("Reaction " + id + " has more than one way to answer.",
							"Take one Feedback and return void, or return the answer.");
				}
				feedback = i;
			}
			else {
				positions.add(i);
			}
		}
		requested = requests.among(positions, method, patterns.size());
		positions.removeAll(requested);
		for (int position : positions) {
			ResolvableType type = types[position];
			if (patterns.size() > 1 && type.toClass() == List.class && type.getGeneric().toClass() == Chemical.class
					&& chemicals.isEmpty() && !listed) {
				listed = true;
			}
			else {
				chemicals.add(new ChemicalParameter(type, json));
			}
		}
		selectors = selectors(patterns, id);
		if (!requested.isEmpty() && isJoin()) {
			throw outlastsRequest("is a join");
		}
	}

	private static @Nullable ContextParameter contextOf(Class<?> type, List<ContextParameter> contexts) {
		for (ContextParameter context : contexts) {
			if (context.type() == type) {
				return context;
			}
		}
		return null;
	}

	private List<Selector> selectors(List<ChemicalPattern> patterns, String id) {
		if (chemicals.isEmpty()) {
			if (patterns.isEmpty()) {
				throw new WiringException("Reaction " + id + " has no pattern, and no parameter to take one from.",
						"Give it a pattern, as in @Reaction(\"order.placed\").");
			}
			return patterns.stream().map(Selector::of).toList();
		}
		if (patterns.isEmpty()) {
			return chemicals.stream().map((parameter) -> parameter.selector(id)).toList();
		}
		if (patterns.size() != chemicals.size() || listed) {
			throw new WiringException(
					"Reaction %s has %d pattern(s) and %d chemical parameter(s).".formatted(id, patterns.size(),
							chemicals.size() + (listed ? 1 : 0)),
					"Several patterns make a join: take one parameter for each, one List<Chemical>, or none. To match either of two types, write {type: {$in: [a, b]}}.");
		}
		return IntStream.range(0, patterns.size())
			.mapToObj((i) -> chemicals.get(i).selector(patterns.get(i), id))
			.toList();
	}

	/** One for a plain reaction, and one for each part of a join. */
	List<Selector> selectors() {
		return selectors;
	}

	/** Each part's pattern, as the user knows it. */
	List<ChemicalPattern> patterns() {
		return patterns.isEmpty() ? selectors.stream().map((selector) -> selector.patterns().get(0)).toList()
				: patterns;
	}

	/** Each part's pattern, with the class that the method takes it as. */
	List<PatternUse> uses(String place) {
		List<ChemicalPattern> parts = patterns();
		List<PatternUse> uses = new ArrayList<>(parts.size());
		for (int i = 0; i < parts.size(); i++) {
			Type type = chemicals.isEmpty() ? null : chemicals.get(i).ownType();
			uses.add(new PatternUse(place, parts.get(i), (type != null) ? ResolvableType.forType(type) : null));
		}
		return uses;
	}

	void checkKey(FieldPath key, String id) {
		chemicals.forEach((parameter) -> parameter.checkKey(key, patterns.isEmpty(), id));
	}

	void checkStorable(String id) {
		chemicals.forEach((parameter) -> parameter.checkStorable(id));
	}

	void checkDeferrable(Delivery delivery) {
		if (!requested.isEmpty()) {
			throw outlastsRequest("is " + delivery);
		}
	}

	private WiringException outlastsRequest(String how) {
		return new WiringException(
				"Reaction %s %s, so it may run after the HTTP request that its %s comes from.".formatted(id, how,
						firstRequested()),
				"Take one record with all that it needs, or let an INLINE reaction emit one.");
	}

	private String firstRequested() {
		return "parameter " + (requested.get(0) + 1) + " ("
				+ method.getParameterTypes()[requested.get(0)].getSimpleName() + ")";
	}

	MethodInfo describe(Object bean, Delivery delivery) {
		Type answer = takesFeedback() ? Object.class
				: (delivery == Delivery.INLINE) ? KotlinMethods.resultOf(method) : void.class;
		List<Integer> fromRequest = (ownType() == null || isJoin()) ? requested : requested.isEmpty() ? positions
				: Stream.concat(positions.stream(), requested.stream()).sorted().toList();
		return new MethodInfo(bean, method, ownType(), answer, fromRequest,
				chemicals.size() == 1 && chemicals.get(0).takesAnything());
	}

	boolean isJoin() {
		return selectors.size() > 1;
	}

	/** Returns the parameter, if the method takes one chemical and nothing else. */
	@Nullable ChemicalParameter only() {
		return (size == 1 && chemicals.size() == 1) ? chemicals.get(0) : null;
	}

	/** The user's class that it takes its one chemical as, if any. */
	@Nullable Type ownType() {
		return (chemicals.size() == 1) ? chemicals.get(0).ownType() : null;
	}

	/** The user's classes that it takes its chemicals as. */
	List<Type> ownTypes() {
		return chemicals.stream().map(ChemicalParameter::ownType).filter(Objects::nonNull).toList();
	}

	/**
	 * The classes whose instances it asks for. With a pattern, {@code Object} and
	 * {@code String} ask for none.
	 */
	Stream<Class<?>> takenClasses() {
		return chemicals.stream()
			.filter((each) -> each.ownType() != null
					|| (patterns.isEmpty() && each.type() != Map.class && each.type() != Chemical.class))
			.map(ChemicalParameter::type);
	}

	/** Returns what the method would get of a chemical as one of its parts. */
	Object argumentAt(int part, Object chemical) {
		return listed ? Chemical.from(chemical)
				: chemicals.isEmpty() ? Chemicals.typeOf(chemical) : chemicals.get(part).argumentToCompare(chemical);
	}

	boolean takesFeedback() {
		return feedback >= 0;
	}

	/** Makes the arguments from a chemical, or from the list of a join's parts. */
	@Nullable Object[] arguments(Object received, @Nullable Feedback answer, MethodInfo described) throws Exception {
		List<?> parts = isJoin() ? (List<?>) received : List.of(received);
		@Nullable Object[] arguments = new Object[size];
		List<Integer> filled = List.of();
		if (!described.fromRequest().isEmpty() && received instanceof Bindable request) {
			request.fill(described, arguments);
			filled = described.fromRequest();
		}
		else if (!requested.isEmpty()) {
			throw new IllegalArgumentException(
					"Reaction %s takes its %s from an HTTP request, and %s is not the chemical of one. Emit it through a route, or take a record."
						.formatted(id, firstRequested(), Failures.quoteType(received)));
		}
		int part = 0;
		for (int i = 0; i < size; i++) {
			ContextParameter about = context.get(i);
			if (about != null) {
				arguments[i] = about.value();
			}
			else if (i == feedback) {
				arguments[i] = answer;
			}
			else if (listed) {
				arguments[i] = parts.stream().map(Chemical::from).toList();
			}
			else if (!filled.contains(i)) {
				arguments[i] = chemicals.get(part).argument(parts.get(part));
				part++;
			}
		}
		return arguments;
	}

}
