package com.example;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;

import com.example.Examples.OrderPlaced;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.test.OrganicTest;
import dev.organic.test.PlasmaClock;

/** The README's deadline. */
@OrganicTest(UnpaidOrdersTests.Unpaid.class)
class UnpaidOrdersTests {

	@MockitoBean
	OrderService orders;

	@Test
	void onlyTheUnpaidOrderIsCancelled(@Autowired Plasma plasma, @Autowired PlasmaClock clock) {
		plasma.emit(new OrderPlaced("A7", "eu", BigDecimal.TEN));
		plasma.emit(new OrderPlaced("A8", "eu", BigDecimal.TEN));
		plasma.emit(Map.of("type", "order.paid", "orderId", "A8"));
		clock.advance(Duration.ofMinutes(30));
		Mockito.verify(orders, Mockito.only()).cancel("A7");
	}

	interface OrderService {

		void cancel(String orderId);

	}

	record Unpaid(OrderService orders) {
		@Reaction(pattern = "order.placed", key = "orderId", after = "30m", unless = "order.paid",
				delivery = Delivery.DURABLE)
		void cancelUnpaid(OrderPlaced order) {
			orders.cancel(order.orderId());
		}
	}

}
