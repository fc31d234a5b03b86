package com.example.moving;

import java.util.List;

import com.example.moving.shop.Journal;
import com.example.moving.shop.Shop;

import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import static org.awaitility.Awaitility.await;

/** The shop before the move, during it and after it. */
enum SetUp {

	MODULITH(com.example.moving.before.Listeners.class, "test.modulith=true", "organic.enabled=false",
			"spring.modulith.events.republish-outstanding-events-on-restart=true"),

	BOTH(com.example.moving.after.Listeners.class, "test.modulith=true", "organic.spring-events.by-class=all",
			"spring.modulith.events.republish-outstanding-events-on-restart=true"),

	ORGANIC(com.example.moving.after.Listeners.class, "organic.spring-events.by-class=all");

	private final Class<?> listeners;

	private final List<String> settings;

	SetUp(Class<?> listeners, String... settings) {
		this.listeners = listeners;
		this.settings = List.of(settings);
	}

	ConfigurableApplicationContext start(String database, String... more) {
		return new SpringApplicationBuilder(Shop.class, listeners).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.properties("spring.config.name=none", "spring.jpa.hibernate.ddl-auto=update", "organic.cell.strict=true",
					"spring.datasource.url=jdbc:h2:mem:" + database + ";DB_CLOSE_DELAY=-1",
					"spring.modulith.events.jdbc.schema-initialization.enabled=true")
			.properties(settings.toArray(String[]::new))
			.properties(more)
			.run();
	}

	/** Places an order whose stock cannot be reserved, and stops. */
	void leaveUnfinished(String database, String orderId) {
		try (ConfigurableApplicationContext broken = start(database, "warehouse.down=true")) {
			broken.getBean(Shop.class).place(orderId, "us", 1);
			await().until(() -> broken.getBean(Journal.class).told().contains("warehouse down"));
		}
	}

}
