package dev.organic.sample.shop;

import java.time.Duration;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.plasma.Plasma;
import dev.organic.test.OrganicTest;
import dev.organic.test.PlasmaClock;
import dev.organic.test.PlasmaRecorder;

import static org.assertj.core.api.Assertions.assertThat;

@OrganicTest({ Payment.class, Packing.class, Shipping.class, OrderBook.class })
class OrderFlowTests {

	@Autowired
	Plasma plasma;

	@Autowired
	PlasmaRecorder recorder;

	@Test
	void orderIsPaidPackedAndShipped() {
		plasma.store(new Orders.Placed("A7", "Fern", 7));
		assertThat(recorder).emitted("{type: order.paid, amount: 31.5}")
			.emittedInOrder("{type: order.packed, boxes: 2}", "order.shipped")
			.didNotEmit("log");
		plasma.emit("shop.stocktake");
		assertThat(recorder).emitted("{type: shop.totals, placed: 1, shipped: 1}");
	}

	@Test
	void paidOrderIsNotCancelledThoughThePaymentRunsBeforeTheWaitBegins(@Autowired PlasmaClock clock) {
		plasma.emit(new Orders.Placed("A7", "Fern", 1));
		plasma.trashAll("order.paid");
		clock.advance(Duration.ofHours(1));
		assertThat(recorder).emitted("order.paid").didNotEmit("order.cancelled");
	}

	@Test
	void largeOrderIsReportedByAGene() {
		plasma.emit(new Orders.Placed("A7", "Moss", 100));
		assertThat(recorder).emitted("{type: log, level: warn, message: 'Order A7 is for 100 of Moss'}");
	}

}
