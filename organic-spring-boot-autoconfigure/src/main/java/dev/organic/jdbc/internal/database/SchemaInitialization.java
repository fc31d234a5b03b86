package dev.organic.jdbc.internal.database;

/** When the library creates its tables. */
public enum SchemaInitialization {

	/** In an in-memory database only. */
	EMBEDDED,

	/** Whenever they are missing. */
	ALWAYS,

	/** Never. */
	NEVER

}
