package dev.organic.jdbc.internal.database;

/** When the library creates and upgrades its tables. */
public enum SchemaInitialization {

	/** In an in-memory database only. */
	EMBEDDED,

	/** Whenever they are missing or outdated. */
	ALWAYS,

	/** Never. */
	NEVER

}
