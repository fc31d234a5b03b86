package com.example.moving.shop;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.transaction.annotation.Transactional;

/**
 * A small application on Spring's events. Nothing in this package knows who listens, or
 * how.
 */
@SpringBootApplication
public class Shop {

	private final Orders orders;

	private final ApplicationEventPublisher events;

	Shop(Orders orders, ApplicationEventPublisher events) {
		this.orders = orders;
		this.events = events;
	}

	/** Spring Data publishes the order's event when it is saved. */
	@Transactional
	public void place(String id, String region, int quantity) {
		orders.save(new Order(id, region, quantity));
	}

	@Transactional
	public void cancel(String id) {
		orders.deleteById(id);
		events.publishEvent(new OrderCancelled(id));
	}

	public interface OrderEvent {

		String orderId();

	}

	public record OrderPlaced(String orderId, String region, int quantity) implements OrderEvent {
	}

	public record OrderCancelled(String orderId) implements OrderEvent {
	}

	public record DutyOwed(String orderId) {
	}

	public record StockReserved(String orderId, int quantity) {
	}

}
