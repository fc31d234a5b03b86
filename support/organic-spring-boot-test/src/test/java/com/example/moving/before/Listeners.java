package com.example.moving.before;

import com.example.moving.shop.Journal;
import com.example.moving.shop.Shop.DutyOwed;
import com.example.moving.shop.Shop.OrderCancelled;
import com.example.moving.shop.Shop.OrderEvent;
import com.example.moving.shop.Shop.OrderPlaced;
import com.example.moving.shop.Shop.StockReserved;

import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.modulith.events.ApplicationModuleListener;
import org.springframework.transaction.event.TransactionalEventListener;

public class Listeners {

	private final Journal journal;

	private final ApplicationEventPublisher events;

	Listeners(Journal journal, ApplicationEventPublisher events) {
		this.journal = journal;
		this.events = events;
	}

	@EventListener
	public void open(ApplicationReadyEvent ready) {
		journal.tell("open");
	}

	@EventListener
	public void audit(OrderEvent event) {
		journal.write(event.getClass().getSimpleName() + " " + event.orderId());
	}

	@EventListener(condition = "#order.quantity() > 100")
	public void refuse(OrderPlaced order) {
		throw new IllegalArgumentException("Too many");
	}

	@EventListener(condition = "#order.region() == 'eu'")
	public DutyOwed assess(OrderPlaced order) {
		return new DutyOwed(order.orderId());
	}

	@TransactionalEventListener
	public void apologize(OrderCancelled order) {
		journal.tell("sorry " + order.orderId());
	}

	@ApplicationModuleListener
	public void declare(DutyOwed duty) {
		journal.write("declared " + duty.orderId());
	}

	@ApplicationModuleListener
	public void reserve(OrderPlaced order) {
		journal.write("reserved " + order.orderId());
		journal.callWarehouse();
		events.publishEvent(new StockReserved(order.orderId(), order.quantity()));
	}

	@ApplicationModuleListener
	public void ship(StockReserved stock) {
		journal.write("shipped " + stock.quantity() + " " + stock.orderId());
	}

}
