package dev.organic.delivery;

/** Which transaction manager an application has, and how it writes. */
enum Persistence {

	JDBC, JPA

}
