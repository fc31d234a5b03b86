package dev.organic.synapse.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.env.Environment;

import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.dna.internal.DnaTree;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.reaction.internal.check.PatternChecks;
import dev.organic.reaction.internal.check.PatternOwner;
import dev.organic.reaction.internal.check.PatternUse;
import dev.organic.synapse.DeadLetters;
import dev.organic.synapse.internal.broker.ApplicationKafka;
import dev.organic.synapse.internal.broker.KafkaClients;
import dev.organic.synapse.internal.receive.InboxTable;
import dev.organic.synapse.internal.wire.Channel;

/** Opens synapses with what the application has, and knows those that are open. */
public final class Synapses {

	private final List<Synapse> open = new CopyOnWriteArrayList<>();

	private final Map<String, LongAdder> deadLetters = new HashMap<>();

	private final List<BiConsumer<String, LongAdder>> meters = new ArrayList<>();

	private final ListableBeanFactory beans;

	private final Environment environment;

	public Synapses(ListableBeanFactory beans, Environment environment) {
		this.beans = beans;
		this.environment = environment;
	}

	public Synapse open(DnaTree dna, PlasmaParts plasma) {
		Channel channel = Channel.read(dna, environment.getProperty("spring.application.name", ""), plasma.matching());
		check(channel, dna);
		InboxTable inbox = channel.usesDatabase() ? beans.getBeanProvider(InboxTable.class).getIfAvailable() : null;
		if (inbox != null) {
			inbox.require("The synapse " + plasma.participant().name() + ", unless its DNA says database: false,");
		}
		Synapse synapse = new Synapse(channel, plasma,
				new Synapse.Services(beans.getBean(ChemicalJson.class), beans.getBean(Transactions.class),
						new KafkaClients(ApplicationKafka.of(beans), channel), inbox,
						(inbox != null) ? beans.getBean(DurableDelivery.class) : null, deadLettersOf(channel.name())),
				open::remove);
		open.add(synapse);
		return synapse;
	}

	private void check(Channel channel, DnaTree dna) {
		PatternChecks checks = beans.getBean(PatternChecks.class);
		List<Channel.PatternList> in = channel.in().stream().map(Channel.InboundEntry::listed).toList();
		// Another cell's class for a type may have more fields than this one's.
		checks.expectWithoutClass((type) -> Stream.concat(in.stream(), Stream.of(channel.broadcast(), channel.share()))
			.anyMatch((listed) -> listed.admits(type)));
		List<PatternUse> leaving = Stream
			.of(PatternUse.of(dna.describe("out"), channel.out().patterns()),
					PatternUse.of(dna.describe("broadcast"), channel.broadcast().patterns()))
			.flatMap(List::stream)
			.toList();
		checks.check(List.of(
				new PatternOwner("DNA entry " + dna.path() + dna.node().where(), leaving, List.of(), channel.key(),
						false, null),
				PatternOwner.of(dna.describe("in"),
						in.stream().flatMap((listed) -> listed.patterns().stream()).toList()),
				PatternOwner.of(dna.describe("share"), channel.share().patterns())));
	}

	private synchronized LongAdder deadLettersOf(String channel) {
		if (!deadLetters.containsKey(channel)) {
			LongAdder count = new LongAdder();
			deadLetters.put(channel, count);
			meters.forEach((meter) -> meter.accept(channel, count));
		}
		return Objects.requireNonNull(deadLetters.get(channel));
	}

	/** Tells of each channel, now or when it opens, with its count of dead letters. */
	public synchronized void onChannel(BiConsumer<String, LongAdder> meter) {
		meters.add(meter);
		deadLetters.forEach(meter);
	}

	/** Returns how late this instance is in handling a channel's events. */
	public long lagMillis(String channel) {
		return open.stream()
			.filter((synapse) -> synapse.channelName().equals(channel))
			.mapToLong(Synapse::lagMillis)
			.max()
			.orElse(0);
	}

	/** Returns the dead letters of the synapses that are open at each call. */
	public DeadLetters deadLetters() {
		return new KafkaDeadLetters(() -> open.stream().map(Synapse::letters).toList());
	}

	/** By the organelle's name. */
	public Map<String, Status> status() {
		return open.stream().collect(Collectors.toMap(Synapse::name, Synapse::status, (a, b) -> a, LinkedHashMap::new));
	}

	public boolean areCaughtUp() {
		return open.stream().allMatch(Synapse::isCaughtUp);
	}

	/**
	 * The state of one synapse.
	 *
	 * @param fault the first of the faults; null if every part works
	 * @param faults why each part that does not work does not
	 * @param queued what waits in memory to be sent
	 */
	public record Status(String channel, @Nullable String fault, Map<String, String> faults, boolean caughtUp,
			int queued) {
	}

}
