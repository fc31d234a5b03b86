package com.example.moving;

import java.util.UUID;
import java.util.stream.Stream;

import com.example.moving.shop.Journal;
import com.example.moving.shop.Orders;
import com.example.moving.shop.Shop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

/** One suite, which the shop passes on Spring Modulith and on Organic. */
@ParameterizedClass
@EnumSource(SetUp.class)
class ShopSuiteTests {

	private static ConfigurableApplicationContext context;

	private static Shop shop;

	private static Journal journal;

	@Parameter
	SetUp setUp;

	@BeforeParameterizedClassInvocation
	static void start(SetUp setUp) {
		String database = UUID.randomUUID().toString();
		setUp.leaveUnfinished(database, "old");
		context = setUp.start(database);
		shop = context.getBean(Shop.class);
		journal = context.getBean(Journal.class);
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		context.close();
	}

	private static void awaitLines(String orderId, String... lines) {
		await().untilAsserted(() -> assertThat(journal.written(orderId))
			.containsExactlyInAnyOrderElementsOf(Stream.of(lines).map((line) -> line + " " + orderId).toList()));
	}

	@Test
	void shopOpensOnce() {
		assertThat(journal.told()).containsOnlyOnce("open");
	}

	@Test
	void domainEventOfASavedOrderLeadsToItsShipping() {
		shop.place("a", "us", 2);
		awaitLines("a", "OrderPlaced", "reserved", "shipped 2");
	}

	@Test
	void whatAListenerReturnsIsPublished() {
		shop.place("b", "eu", 3);
		awaitLines("b", "OrderPlaced", "declared", "reserved", "shipped 3");
	}

	@Test
	void listenerCanRefuseAnOrder() {
		assertThatThrownBy(() -> shop.place("c", "eu", 101)).hasMessage("Too many");
		shop.place("after-c", "us", 1);
		awaitLines("after-c", "OrderPlaced", "reserved", "shipped 1");
		assertThat(journal.written("c")).isEmpty();
		assertThat(context.getBean(Orders.class).existsById("c")).isFalse();
	}

	@Test
	void customerHearsOfACancelOnlyAfterItsCommit() {
		TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
		transaction.executeWithoutResult((status) -> {
			shop.cancel("undone");
			status.setRollbackOnly();
		});
		transaction.executeWithoutResult((status) -> {
			shop.cancel("d");
			assertThat(journal.written("d")).containsExactly("OrderCancelled d");
			assertThat(journal.told()).doesNotContain("sorry d");
		});
		assertThat(journal.told()).containsOnlyOnce("sorry d").doesNotContain("sorry undone");
	}

	@Test
	void workThatFailedBeforeARestartIsDoneOnceAfterIt() {
		awaitLines("old", "OrderPlaced", "reserved", "shipped 1");
	}

}
