package com.example.moving.shop;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** What the listeners have done, in the database and outside it. */
@Component
public class Journal {

	private final List<String> told = new CopyOnWriteArrayList<>();

	private final JdbcClient jdbc;

	private final boolean warehouseDown;

	Journal(JdbcClient jdbc, Environment environment) {
		this.jdbc = jdbc;
		this.warehouseDown = environment.containsProperty("warehouse.down");
		jdbc.sql("create table if not exists journal (line varchar(100))").update();
	}

	public void write(String line) {
		jdbc.sql("insert into journal values (?)").param(line).update();
	}

	public List<String> written(String orderId) {
		return jdbc.sql("select line from journal where line like ?").param("% " + orderId).query(String.class).list();
	}

	public void tell(String line) {
		told.add(line);
	}

	public List<String> told() {
		return told;
	}

	public void callWarehouse() {
		if (warehouseDown) {
			tell("warehouse down");
			throw new IllegalStateException("The warehouse is down");
		}
	}

}
