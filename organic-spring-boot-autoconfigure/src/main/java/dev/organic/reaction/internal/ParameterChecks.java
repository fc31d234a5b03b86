package dev.organic.reaction.internal;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.ResolvableType;

import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.store.StoreJournal;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Reports at start-up what the parameters' classes show of chemicals that could not
 * arrive whole. An application may never emit such a one, so these are warnings unless
 * the cell is strict.
 */
public final class ParameterChecks {

	private static final Log logger = LogFactory.getLog(Reaction.class);

	/** The classes that reactions take, by their {@code @ChemicalType}. */
	private final Map<String, Set<Class<?>>> named = new HashMap<>();

	private final ChemicalJson json;

	private final ObjectProvider<StoreJournal> journal;

	private final boolean strict;

	public ParameterChecks(ChemicalJson json, ObjectProvider<StoreJournal> journal, boolean strict) {
		this.json = json;
		this.journal = journal;
		this.strict = strict;
	}

	/** Declares the classes of all first, since one may be what another's field needs. */
	synchronized void admit(List<BeanReaction> reactions) {
		List<Type> types = reactions.stream()
			.flatMap((reaction) -> reaction.signature().ownTypes().stream())
			.distinct()
			.toList();
		types.forEach(json::declare);
		checkNamesakes(types);
		StoreJournal keeper = journal.getIfAvailable();
		for (BeanReaction reaction : reactions) {
			for (Type type : reaction.signature().ownTypes()) {
				Class<?> plain = ResolvableType.forType(type).toClass();
				if (reaction.attributes().delivery() == Delivery.DURABLE) {
					checkStorable(type, "Reaction " + reaction.id() + " is DURABLE and takes ");
				}
				else if (keeper != null && !Modifier.isAbstract(plain.getModifiers())
						&& keeper.mayCover(ClassShape.of(plain).type())) {
					checkStorable(type, "Reaction " + reaction.id() + " may get from organic.store.persist a ");
				}

			}
		}
	}

	private void checkStorable(Type type, String subject) {
		List<String> faults = json.faultsOf(type);
		if (faults.isEmpty()) {
			return;
		}
		report(new WiringException(
				subject + type.getTypeName() + ", which cannot always be stored whole, so its emit would throw.",
				String.join(" ", faults)));
	}

	void report(WiringException fault) {
		fault.report(strict, logger);
	}

	/**
	 * They may all be views of a chemical without a schema, so this never stops a start.
	 */
	private void checkNamesakes(List<Type> types) {
		Set<String> grown = new TreeSet<>();
		types.stream().map((type) -> ResolvableType.forType(type).toClass()).forEach((type) -> {
			ClassShape shape = ClassShape.of(type);
			if (shape.isNamed() && named.computeIfAbsent(shape.type(), (name) -> new LinkedHashSet<>()).add(type)) {
				grown.add(shape.type());
			}
		});
		for (String type : grown) {
			Set<Class<?>> classes = named.getOrDefault(type, Set.of());
			if (classes.size() > 1 && classes.stream()
				.noneMatch((widest) -> classes.stream().allMatch((each) -> ChemicalJson.isViewOf(each, widest)))) {
				logger.warn(
						"Reactions take %s, which all have the @ChemicalType '%s'. None has the fields of all the others, so an emit of any would throw. Unless they are views of another chemical, give one another type."
							.formatted(classes.stream().map(Class::getName).sorted().toList(), type));
			}
		}
	}

}
