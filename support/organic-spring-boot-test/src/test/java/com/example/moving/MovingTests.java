package com.example.moving;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

import com.example.moving.shop.Journal;
import com.example.moving.shop.Shop;
import org.junit.jupiter.api.Test;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** The steps of docs/moving.md. */
class MovingTests {

	private static String withoutAnnotations(String side) throws IOException {
		return Files.readString(Path.of("src/test/java/com/example/moving", side, "Listeners.java"))
			.replaceAll("(?m)^(package |import |\\t@).*$", "")
			.replaceAll("\\s+", " ");
	}

	private static long open(ConfigurableApplicationContext context) throws IOException {
		String query = Files.readString(Path.of("../../docs/moving.md")).split("```sql")[1].split("```")[0];
		return context.getBean(JdbcClient.class).sql(query).query().listOfRows().size();
	}

	@Test
	void listenersDifferOnlyInTheirAnnotations() throws IOException {
		assertThat(withoutAnnotations("after")).contains("void reserve(").isEqualTo(withoutAnnotations("before"));
	}

	@Test
	void openPublicationIsStrandedByTheMoveAndDrainedByTheOldListener() throws IOException {
		String database = UUID.randomUUID().toString();
		SetUp.MODULITH.leaveUnfinished(database, "old");
		try (ConfigurableApplicationContext tooEarly = SetUp.BOTH.start(database)) {
			tooEarly.getBean(Shop.class).place("new", "us", 1);
			await().until(() -> tooEarly.getBean(Journal.class).written("new").contains("shipped 1 new"));
			assertThat(open(tooEarly)).isEqualTo(1);
			assertThat(tooEarly.getBean(Journal.class).written("old")).containsExactly("OrderPlaced old");
		}
		try (ConfigurableApplicationContext draining = SetUp.MODULITH.start(database)) {
			await().until(() -> open(draining) == 0);
		}
		try (ConfigurableApplicationContext moved = SetUp.ORGANIC.start(database)) {
			assertThat(moved.getBean(Journal.class).written("old")).containsExactlyInAnyOrder("OrderPlaced old",
					"reserved old", "shipped 1 old");
		}
	}

}
