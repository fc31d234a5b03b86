package dev.organic.arrival;

/** The ways from an emit to a reaction. */
enum Way {

	INLINE, DURABLE, JOIN, STORE, SHARED, WIRE

}
