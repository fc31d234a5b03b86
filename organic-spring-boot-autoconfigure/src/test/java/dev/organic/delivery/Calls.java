package dev.organic.delivery;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.orm.jpa.SharedEntityManagerCreator;

import dev.organic.chemical.Chemical;

/**
 * The body of every reaction in these tests. A call writes its chemical's {@code name} as
 * an effect, unless the test has a script for that name.
 */
final class Calls {

	private final Map<String, Runnable> scripts = new ConcurrentHashMap<>();

	private final List<String> entered = new CopyOnWriteArrayList<>();

	private final JdbcClient jdbc;

	private final EntityManager entities;

	Calls(JdbcClient jdbc, ObjectProvider<EntityManagerFactory> factories) {
		EntityManagerFactory factory = factories.getIfAvailable();
		this.jdbc = jdbc;
		this.entities = (factory != null) ? SharedEntityManagerCreator.createSharedEntityManager(factory) : null;
	}

	void script(String name, Runnable script) {
		scripts.put(name, script);
	}

	/** Makes a call write its effect each time, and then throw the first time. */
	void failOnce(String name) {
		script(name, () -> {
			write(name);
			if (entries(name) == 1) {
				throw new IllegalStateException("The first call fails");
			}
		});
	}

	void run(Chemical chemical) {
		run(chemical, Runnable::run);
	}

	/**
	 * As {@link #run(Chemical)}, for a reaction that has to open a transaction for its
	 * effect.
	 */
	void run(Chemical chemical, Consumer<Runnable> transaction) {
		String name = chemical.get("name", String.class);
		entered.add(name);
		scripts.getOrDefault(name, () -> transaction.accept(() -> write(name))).run();
	}

	/** Counts how often a call began, whatever became of its writes. */
	int entries(String name) {
		return Collections.frequency(entered, name);
	}

	void write(String what) {
		if (entities == null) {
			writeWithJdbc(what);
			return;
		}
		Effect effect = new Effect();
		effect.what = what;
		entities.persist(effect);
	}

	void writeWithJdbc(String what) {
		jdbc.sql("INSERT INTO effect (what) VALUES (?)").param(what).update();
	}

	/** Changes the account. Under JPA no statement is sent before the flush. */
	void writeAccount(String writer) {
		if (entities == null) {
			jdbc.sql("UPDATE account SET writer = ?").param(writer).update();
		}
		else {
			account().writer = writer;
		}
	}

	Account account() {
		return entities.find(Account.class, 1);
	}

	void reset() {
		scripts.clear();
		entered.clear();
	}

}
