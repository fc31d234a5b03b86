package dev.organic.synapse.internal.send;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

import dev.organic.delivery.internal.Relay;
import dev.organic.synapse.internal.broker.BrokerFaults;
import dev.organic.synapse.internal.broker.BrokerWatch;
import dev.organic.synapse.internal.broker.TopicProducer;
import dev.organic.synapse.internal.wire.WireEvent;
import dev.organic.synapse.internal.wire.WireFormat;

/**
 * Sends the outbox's rows. All that are known to fit are on their way together, those of
 * one key too, and the producer keeps their order. A key waits only behind a record that
 * the broker may refuse.
 */
final class OutboxRelay implements Relay {

	private static final long STEP_MILLIS = 500;

	private final Function<String, TopicProducer> producers;

	private final Function<String, SendGuard> guards;

	private final BrokerWatch broker;

	private final UnsentEvents unsent;

	private final String storeTopic;

	private final RelayPatience patience;

	OutboxRelay(Function<String, TopicProducer> producers, Function<String, SendGuard> guards, BrokerWatch broker,
			UnsentEvents unsent, String storeTopic) {
		this.producers = producers;
		this.guards = guards;
		this.broker = broker;
		this.unsent = unsent;
		this.storeTopic = storeTopic;
		this.patience = new RelayPatience(broker::canUse, broker::partitionsOf);
	}

	@Override
	public boolean takes(Parcel parcel) {
		WireEvent event = WireEvent.ofRow(parcel.chemical());
		return patience.isWorthTrying(event)
				&& guards.apply(event.topic()).judge(event, parcel.wasTried()) != SendGuard.Verdict.WAIT;
	}

	@Override
	public void send(List<List<Parcel>> keys, BooleanSupplier goOn) {
		List<Iterator<Parcel>> open = keys.stream()
			.map(List::iterator)
			.collect(Collectors.toCollection(ArrayList::new));
		while (!open.isEmpty() && goOn.getAsBoolean()) {
			List<Flight> flights = new ArrayList<>();
			Set<Iterator<Parcel>> ended = new HashSet<>();
			try {
				for (Iterator<Parcel> key : open) {
					if (!goOn.getAsBoolean() || !launch(key, flights)) {
						ended.add(key);
					}
				}
				await(flights, goOn);
			}
			finally {
				land(flights, ended);
			}
			open.removeIf((key) -> ended.contains(key) || !key.hasNext());
		}
	}

	/** Sends as many rows of a key as is safe, and tells whether the rest may follow. */
	private boolean launch(Iterator<Parcel> key, List<Flight> flights) {
		while (key.hasNext()) {
			Parcel parcel = key.next();
			WireEvent event = WireEvent.ofRow(parcel.chemical());
			SendGuard guard = guards.apply(event.topic());
			SendGuard.Verdict verdict = guard.judge(event, parcel.wasTried());
			if (!patience.isWorthTrying(event)) {
				return false;
			}
			if (unsent.drops(verdict, event, parcel.chemical(), guard)) {
				parcel.done();
				continue;
			}
			TopicProducer producer = producers.apply(event.topic());
			ProducerRecord<byte[], byte[]> record = WireFormat.write(event);
			boolean proven = producer.isProven(record);
			Flight flight = new Flight(key, parcel, event, producer.send(record));
			flights.add(flight);
			Throwable failure = TopicProducer.failureOf(flight.sent());
			if (failure != null && !BrokerFaults.isRefusal(failure)) {
				patience.failed(event.topic());
			}
			if (!proven || failure != null) {
				break;
			}
		}
		return true;
	}

	private void await(List<Flight> flights, BooleanSupplier goOn) {
		for (Flight flight : flights) {
			long start = System.nanoTime();
			while (!TopicProducer.await(flight.sent(), STEP_MILLIS)) {
				if (!patience.lastsFrom(start)) {
					patience
						.ranOut(flights.stream().filter((each) -> !each.sent().isDone()).map(Flight::event).toList());
					return;
				}
				if (!goOn.getAsBoolean() || !broker.isUp()) {
					return;
				}
			}
			// Asking keeps the rows leased.
			var unused = goOn.getAsBoolean();
		}
	}

	private void land(List<Flight> flights, Set<Iterator<Parcel>> ended) {
		Set<String> troubled = new HashSet<>();
		Set<String> working = new HashSet<>();
		for (Flight flight : flights) {
			WireEvent event = flight.event();
			SendGuard guard = guards.apply(event.topic());
			boolean answered = flight.sent().isDone();
			Throwable failure = answered ? TopicProducer.failureOf(flight.sent()) : null;
			if (answered && failure == null) {
				working.add(event.topic());
				patience.acknowledged(event);
				guard.acknowledged(event, flight.sent().join().offset());
				flight.parcel().done();
			}
			else if (failure == null || !BrokerFaults.isRefusal(failure)) {
				troubled.add(event.topic());
				ended.add(flight.key());
			}
			else if (event.topic().equals(storeTopic)) {
				// As a dead letter it would hold back every later change of its slot.
				unsent.report(event, event.type(), guard, new ExecutionException(failure));
				flight.parcel().done();
			}
			else {
				flight.parcel().failed(new ExecutionException(failure));
				ended.add(flight.key());
			}
		}
		for (String topic : troubled) {
			producers.apply(topic).abort();
			if (!working.contains(topic)) {
				patience.failed(topic);
			}
		}
	}

	private record Flight(Iterator<Parcel> key, Parcel parcel, WireEvent event,
			CompletableFuture<RecordMetadata> sent) {
	}

}
