package com.example.moving.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

import org.springframework.data.domain.AbstractAggregateRoot;

@Entity(name = "orders")
public class Order extends AbstractAggregateRoot<Order> {

	@Id
	private String id;

	protected Order() {
	}

	Order(String id, String region, int quantity) {
		this.id = id;
		registerEvent(new Shop.OrderPlaced(id, region, quantity));
	}

}
