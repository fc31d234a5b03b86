package dev.organic.delivery.internal.json;

/** Where JSON comes from, which says how far its classes may differ from the reader's. */
public enum Source {

	/** A chemical in memory, on its way to a parameter of another class. */
	MEMORY,

	/** A durable call or a part of a join. Its fit was checked when it was emitted. */
	CALL,

	/** This application's own store, from before a restart or from another instance. */
	STORE,

	/** Another cell, which may have its own copy of each class. */
	CELL,

	/** A producer that is no cell. Its data is a chemical without a schema. */
	FOREIGN,

	/** An answer, whose objects stay maps because its asker declares no class. */
	REPLY

}
