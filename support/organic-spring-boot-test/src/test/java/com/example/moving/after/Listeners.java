package com.example.moving.after;

import com.example.moving.shop.Journal;
import com.example.moving.shop.Shop.DutyOwed;
import com.example.moving.shop.Shop.OrderCancelled;
import com.example.moving.shop.Shop.OrderEvent;
import com.example.moving.shop.Shop.OrderPlaced;
import com.example.moving.shop.Shop.StockReserved;

import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEventPublisher;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

public class Listeners {

	private final Journal journal;

	private final ApplicationEventPublisher events;

	Listeners(Journal journal, ApplicationEventPublisher events) {
		this.journal = journal;
		this.events = events;
	}

	@Reaction
	public void open(ApplicationReadyEvent ready) {
		journal.tell("open");
	}

	@Reaction
	public void audit(OrderEvent event) {
		journal.write(event.getClass().getSimpleName() + " " + event.orderId());
	}

	@Reaction("{quantity: {$gt: 100}}")
	public void refuse(OrderPlaced order) {
		throw new IllegalArgumentException("Too many");
	}

	@Reaction("{region: eu}")
	public DutyOwed assess(OrderPlaced order) {
		return new DutyOwed(order.orderId());
	}

	@Reaction(delivery = Delivery.AFTER_COMMIT)
	public void apologize(OrderCancelled order) {
		journal.tell("sorry " + order.orderId());
	}

	@Reaction(delivery = Delivery.DURABLE)
	public void declare(DutyOwed duty) {
		journal.write("declared " + duty.orderId());
	}

	@Reaction(delivery = Delivery.DURABLE)
	public void reserve(OrderPlaced order) {
		journal.write("reserved " + order.orderId());
		journal.callWarehouse();
		events.publishEvent(new StockReserved(order.orderId(), order.quantity()));
	}

	@Reaction(delivery = Delivery.DURABLE)
	public void ship(StockReserved stock) {
		journal.write("shipped " + stock.quantity() + " " + stock.orderId());
	}

}
