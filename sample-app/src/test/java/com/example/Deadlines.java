package com.example;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import com.example.Examples.OrderPlaced;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

class Deadlines {

	final List<String> done = new CopyOnWriteArrayList<>();

	@Reaction(pattern = "order.placed", key = "orderId", after = "30m", unless = "order.paid",
			delivery = Delivery.DURABLE)
	void cancelUnpaid(OrderPlaced order) {
		done.add("cancel " + order.orderId());
	}

	@Reaction(pattern = "heartbeat", key = "deviceId", after = "5m", unless = "heartbeat", delivery = Delivery.DURABLE)
	void alert(Chemical lastHeartbeat) {
		done.add("silent " + lastHeartbeat.get("deviceId"));
	}

	@Reaction(key = "ticketId", at = "startsAt", after = "-1h", unless = "ticket.*", delivery = Delivery.DURABLE)
	void remind(TicketBooked ticket) {
		done.add("remind " + ticket.ticketId());
	}

	@Reaction(pattern = "page.edited", key = "pageId", debounce = "10s", within = "2m", delivery = Delivery.ASYNC)
	void reindex(Chemical lastEdit) {
		done.add("index " + lastEdit.get("pageId"));
	}

	@ChemicalType("ticket.booked")
	record TicketBooked(String ticketId, ZonedDateTime startsAt) {
	}

}
