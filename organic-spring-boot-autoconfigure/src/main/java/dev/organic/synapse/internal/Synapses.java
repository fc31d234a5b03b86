package dev.organic.synapse.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;

import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.dna.internal.DnaTree;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.wire.Channel;

/** Opens synapses with what the application has, and knows those that are open. */
public final class Synapses {

	private final List<Synapse> open = new CopyOnWriteArrayList<>();

	private final BeanFactory beans;

	private final Environment environment;

	public Synapses(BeanFactory beans, Environment environment) {
		this.beans = beans;
		this.environment = environment;
	}

	public Synapse open(DnaTree dna, PlasmaParts plasma) {
		Channel channel = Channel.read(dna, environment.getProperty("spring.application.name", ""), plasma.matching());
		InboxTable inbox = channel.usesDatabase() ? beans.getBeanProvider(InboxTable.class).getIfAvailable() : null;
		if (inbox != null) {
			inbox.require("The synapse " + plasma.participant().name() + ", unless its DNA says database: false,");
		}
		Synapse synapse = new Synapse(channel, plasma,
				new Synapse.Services(beans.getBean(ChemicalJson.class), beans.getBean(Transactions.class),
						new KafkaClients(beans, channel, inbox != null), inbox,
						(inbox != null) ? beans.getBean(DurableDelivery.class) : null),
				open::remove);
		open.add(synapse);
		return synapse;
	}

	/** By the organelle's name. */
	public Map<String, Status> status() {
		return open.stream().collect(Collectors.toMap(Synapse::name, Synapse::status, (a, b) -> a, LinkedHashMap::new));
	}

	public boolean areCaughtUp() {
		return open.stream().allMatch((synapse) -> synapse.status().caughtUp());
	}

	/**
	 * The state of one synapse.
	 *
	 * @param fault why the broker cannot be used; null if it can
	 * @param queued what waits in memory to be sent
	 */
	public record Status(String channel, @Nullable String fault, boolean caughtUp, int queued) {
	}

}
