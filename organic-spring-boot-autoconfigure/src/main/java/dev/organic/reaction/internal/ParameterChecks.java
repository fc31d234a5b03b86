package dev.organic.reaction.internal;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
		reactions.forEach((reaction) -> reaction.signature().ownTypes().forEach(json::declare));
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
				checkNamesakes(plain, reaction.id());
			}
		}
	}

	private void checkStorable(Type type, String subject) {
		List<String> faults = json.faultsOf(type);
		if (!faults.isEmpty()) {
			report(subject + type.getTypeName() + ", which cannot always be stored whole, so its emit would throw.",
					String.join(" ", faults));
		}
	}

	private void checkNamesakes(Class<?> type, String id) {
		ClassShape shape = ClassShape.of(type);
		if (!shape.isNamed() || named.getOrDefault(shape.type(), Set.of()).contains(type)) {
			return;
		}
		Set<Class<?>> others = named.computeIfAbsent(shape.type(), (name) -> new LinkedHashSet<>());
		others.stream()
			.filter((other) -> !ChemicalJson.isViewOf(type, other) && !ChemicalJson.isViewOf(other, type))
			.findFirst()
			.ifPresent((other) -> {
				// Both may be views of a third class, which only its emitter knows.
				if (Collections.disjoint(shape.names(), ClassShape.of(other).names()) || !strict) {
					report("Reaction %s takes %s, which has the @ChemicalType '%s' as %s does. Neither is a view of the other's fields, so an emit of either would throw."
						.formatted(id, type.getName(), shape.type(), other.getName()),
							"Unless both are views of a third class, give one another type.");
				}
			});
		others.add(type);
	}

	private void report(String description, String action) {
		WiringException fault = new WiringException(description, action);
		if (strict) {
			throw fault;
		}
		logger.warn(fault.getMessage());
	}

}
